package dev.hrrs.replayer.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimelineTest {
  private static Timeline timeline(Pace pace, int rampSeconds, Duration maxWait) {
    return new Timeline(
        new LoadProfile(pace, Duration.ofSeconds(rampSeconds), null, maxWait, true, null));
  }

  /** The due times, in milliseconds, of records made at these milliseconds. */
  private static List<Long> due(Timeline timeline, long... recordedMillis) {
    return Arrays.stream(recordedMillis)
        .mapToObj(
            millis -> Math.round((double) timeline.next(Instant.ofEpochMilli(millis), 0) / 1e6))
        .toList();
  }

  @Test
  void theRecordedPaceIsScaledAndNeverTurnsBack() {
    assertThat(due(timeline(new Pace.Recorded(2), 0, null), 5000, 5000, 6000, 100, 7000))
        .containsExactly(0L, 0L, 500L, 500L, 1000L);
  }

  @Test
  void idleGapsAreShortenedAndAgesDoNotOverflow() {
    long millennium = Duration.ofDays(365_000).toMillis();
    assertThat(
            due(
                timeline(new Pace.Recorded(1), 0, Duration.ofSeconds(1)),
                0,
                200,
                millennium,
                millennium + 300))
        .containsExactly(0L, 200L, 1200L, 1500L);
    assertThat(due(timeline(new Pace.Recorded(0.001), 0, null), 0, millennium).get(1))
        .isGreaterThan(Duration.ofDays(30_000).toMillis());
  }

  @Test
  void theSeamOfALoopGetsTheMeanGap() {
    Timeline timeline = timeline(new Pace.Recorded(1), 0, null);
    due(timeline, 0, 100, 400);
    timeline.startNextPass();
    assertThat(due(timeline, 0, 100, 400)).containsExactly(600L, 700L, 1000L);
  }

  @Test
  void aLoopOfOneRecordDoesNotBurst() {
    Timeline timeline = timeline(new Pace.Recorded(1), 0, null);
    due(timeline, 7);
    timeline.startNextPass();
    assertThat(due(timeline, 7)).containsExactly(1000L);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 3, 50_000})
  void aRateDoesNotDrift(double rate) {
    Timeline timeline = timeline(new Pace.Fixed(rate), 0, null);
    long last = 0;
    for (int i = 0; i <= 3_000_000; i++) {
      last = timeline.next(Instant.EPOCH, 0);
    }
    assertThat(last).isCloseTo(Math.round(3_000_000 / rate * 1e9), within(10L));
  }

  @Test
  void aRampRisesEvenlyToTheRate() {
    assertThat(due(timeline(new Pace.Fixed(2), 4, null), 0, 0, 0, 0, 0, 0))
        .containsExactly(0L, 2000L, 2828L, 3464L, 4000L, 4500L);
  }

  @Test
  void afterAStallARateCatchesUpAndACapDoesNot() {
    long minute = TimeUnit.MINUTES.toNanos(1);
    Timeline fixed = timeline(new Pace.Fixed(1), 0, null);
    Timeline capped = timeline(new Pace.Capped(1), 0, null);
    assertThat(Stream.of(0L, minute, minute).map(now -> fixed.next(Instant.EPOCH, now) / 1_000_000))
        .containsExactly(0L, 1000L, 2000L);
    assertThat(
            Stream.of(0L, minute, minute).map(now -> capped.next(Instant.EPOCH, now) / 1_000_000))
        .containsExactly(0L, 59_980L, 60_980L);
  }
}
