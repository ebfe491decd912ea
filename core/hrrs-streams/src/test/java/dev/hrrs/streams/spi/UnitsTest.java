package dev.hrrs.streams.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.spi.Text;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
  @ParameterizedTest
  @CsvSource({
    "500ms,PT0.5S",
    "1.5s,PT1.5S",
    "1h30m,PT1H30M",
    "0,PT0S",
    "2 d,PT48H",
    "250us,PT0.00025S"
  })
  void readsDurations(String text, Duration expected) {
    assertThat(Units.duration(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "10", "-1s", "1x", "s", "1s2", "1,5s", "99999999999d"})
  void refusesWhatIsNoDuration(String text) {
    assertThatThrownBy(() -> Units.duration(text)).hasMessageStartingWith("'" + text + "' is ");
  }

  @ParameterizedTest
  @CsvSource({"512,512", "64k,65536", "10MB,10485760", "1GiB,1073741824", "0.5k,512"})
  void readsSizes(String text, long expected) {
    assertThat(Units.size(text)).isEqualTo(expected);
  }

  @Test
  void aShareAboveOneNeedsItsPercentSign() {
    assertThat(Units.share("25%")).isEqualTo(Units.share("0.25")).isEqualTo(0.25);
    assertThatThrownBy(() -> Units.share("25")).hasMessageContaining("such as 25%");
  }

  @ParameterizedTest
  @CsvSource({
    "PT0.00123S,1.23 ms",
    "PT0.25S,250 ms",
    "PT12.34S,12.3 s",
    "PT5M3S,5m 03s",
    "PT26H,26h 00m 00s"
  })
  void spellsDurations(Duration duration, String expected) {
    assertThat(Units.format(duration)).isEqualTo(expected);
  }

  @Test
  void quotedTextCannotSteerATerminal() {
    assertThat(Text.quote("a\033[2J\nZoë")).isEqualTo("'a\\u001b[2J\\u000aZoë'");
  }
}
