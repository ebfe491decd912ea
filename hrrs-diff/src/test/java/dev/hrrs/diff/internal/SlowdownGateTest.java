package dev.hrrs.diff.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.spi.Durations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlowdownGateTest {

  private final List<String> errors = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  private static List<Distribution> times(int samples, int... micros) {
    return Arrays.stream(micros)
        .<Distribution>mapToObj(
            each -> {
              Durations times = new Durations();
              IntStream.range(0, samples).forEach(i -> times.add(each + i));
              return times;
            })
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "100000,100000,125000,1",
    "100000,100000,115000,0",
    "100000,80000,135000,0",
    "100000,80000,145000,1",
    "200,200,900,0",
    "100000,100000,10000,0"
  })
  void aCandidateMustPassTheLimitAndTheBaselinesSpread(
      int first, int second, int candidate, int findings) {
    assertThat(
            new SlowdownGate("slowdown>20%")
                .judge(Map.of("/a", times(30, first, second, candidate)), 2, errors, warnings))
        .hasSize(findings);
    assertThat(List.of(errors, warnings)).containsOnly(List.of());
  }

  @Test
  void tooFewSamplesAreSaidAndWithNoGroupJudgedAnError() {
    Map<String, List<Distribution>> latency =
        Map.of("/busy", times(30, 1000, 1000, 1000), "/rare", times(3, 1000, 1000, 90000));

    assertThat(new SlowdownGate("slowdown>20%").judge(latency, 2, errors, warnings)).isEmpty();
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("too few samples", "1 of 2 groups: /rare");
    assertThat(errors).isEmpty();
    new SlowdownGate("/rare:slowdown>20%").judge(latency, 2, errors, warnings);
    assertThat(errors).singleElement().asString().contains("too few samples");
  }
}
