package dev.hrrs.replayer.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hrrs.replayer.spi.Durations;
import java.util.Random;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SparseHistogramTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 10, 1000, 100_000})
  void itAnswersAsHdrHistogramDoes(int count) {
    Random random = new Random(count);
    Histogram reference = new Histogram(Durations.DIGITS);
    SparseHistogram[] halves = {new SparseHistogram(), new SparseHistogram()};
    for (int i = 0; i < count; i++) {
      long value = (long) Math.exp(30 * random.nextDouble());
      reference.recordValue(value);
      halves[i % 2].add(value, 1);
    }
    halves[0].addAll(halves[1]);

    assertThat(halves[0].count()).isEqualTo(count);
    for (double percent : new double[] {0, 1, 10, 50, 90, 99, 99.9, 99.99, 100}) {
      assertThat(halves[0].valueAt(percent))
          .as("p%s", percent)
          .isEqualTo(reference.getValueAtPercentile(percent));
    }
    assertThat(halves[0].deviationFrom(reference.getMean()))
        .isCloseTo(reference.getStdDeviation(), withinPercentage(0.001));
  }
}
