package dev.hrrs.net.spi.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import java.util.StringJoiner;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FramingTest {
  @ParameterizedTest
  @CsvSource({
    "line, 610a0a62, 2 3",
    "delimiter:616162, 6161616261616261, 4 7",
    "fixed:2, 0102030405, 2 4",
    "length:be2, 00010900000002, 3 5",
    "length:le2@1, 0701000907000007, 4 7",
    "length:be1-1, 020901, 2 3"
  })
  void endsMessagesAlikeHoweverTheBytesAreCut(String framing, String hex, String ends)
      throws OversizeException {
    byte[] bytes = HexFormat.of().parseHex(hex);
    for (int size : new int[] {1, 2, 100}) {
      Framing.Cutter cutter = Framing.parse(framing).newCutter(0);
      StringJoiner found = new StringJoiner(" ");
      for (int at = 0; at < bytes.length; ) {
        int to = Math.min(bytes.length, at + size);
        int end = cutter.endIn(bytes, at, to);
        at = end < 0 ? to : end;
        if (end >= 0) {
          found.add(Integer.toString(end));
        }
      }
      assertThat(found).hasToString(ends);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"lines", "delimiter:0", "length:be9", "length:4", "fixed:0", "idle:0", "idle:50"})
  void refusesWhatItDoesNotKnow(String framing) {
    assertThatThrownBy(() -> Framing.parse(framing)).isInstanceOf(IllegalArgumentException.class);
  }
}
