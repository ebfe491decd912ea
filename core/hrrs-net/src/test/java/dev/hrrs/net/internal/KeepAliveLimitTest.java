package dev.hrrs.net.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class KeepAliveLimitTest {

  private static final long SECOND = 1_000_000_000;

  private final KeepAliveLimit limit = new KeepAliveLimit();

  @Test
  void twoDropsAtOneAgeSetALimitForAWhile() {
    limit.dropped(4 * SECOND, 0);
    assertThat(limit.allows(4 * SECOND, 0)).isTrue();

    limit.dropped(4 * SECOND, 0);
    assertThat(limit.allows(3 * SECOND, SECOND)).isTrue();
    assertThat(limit.allows(4 * SECOND, SECOND)).isFalse();
    assertThat(limit.allows(4 * SECOND, 601 * SECOND)).isTrue();
  }

  @Test
  void dropsAtDifferentAgesOrAmongSurvivorsTeachNothing() {
    limit.dropped(SECOND, 0);
    limit.dropped(4 * SECOND, 0);
    for (int i = 0; i < 3; i++) {
      limit.survived(4 * SECOND);
    }
    limit.dropped(4 * SECOND, 0);

    assertThat(limit.allows(4 * SECOND, 0)).isTrue();
  }

  @Test
  void aStatedLimitIsKeptClearOf() {
    assertThat(KeepAliveLimit.stated("max=100, Timeout=4")).isEqualTo(3 * SECOND);
    assertThat(KeepAliveLimit.stated("max=100")).isEqualTo(Long.MAX_VALUE);
  }
}
