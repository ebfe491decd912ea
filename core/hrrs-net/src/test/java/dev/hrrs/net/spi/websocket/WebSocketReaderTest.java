package dev.hrrs.net.spi.websocket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.message.OversizeException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The frames are the examples of RFC 6455, section 5.7, and of RFC 7692, section 7.2.3. */
class WebSocketReaderTest {
  private static List<String> read(String hex, int pieceSize, int limit) throws ProtocolException {
    List<String> messages = new ArrayList<>();
    WebSocketReader reader =
        new WebSocketReader(
            Headers.of("Sec-WebSocket-Extensions", "permessage-deflate"),
            () -> new KeptBody(new AtomicLong(1000), limit, -1),
            (opcode, payload) ->
                messages.add(
                    opcode
                        + payload.text()
                        + (payload.isComplete() ? "" : "+" + payload.missingBytes())));
    byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));
    for (int at = 0; at < bytes.length; at += pieceSize) {
      reader.read(bytes, at, Math.min(bytes.length, at + pieceSize));
    }
    reader.end();
    return messages;
  }

  @ParameterizedTest
  @CsvSource({
    "8185 37fa213d 7f9f4d5158, 1Hello",
    "0103 48656c 8901 21 8002 6c6f, 9! 1Hello",
    "827e0002 6869 8100, 2hi 1",
    "c107 f248cdc9c90700 c105 f200110000, 1Hello 1Hello",
    "4103 f248cd 8004 c9c90700, 1Hello",
    "c10b 000500faff48656c6c6f00, 1Hello",
    "c108 f348cdc9c9070000 c107 f248cdc9c90700, 1Hello 1Hello",
    "c10e f348cdc9c90700 f248cdc9c90700, 1HelloHello",
    "0102 6869, 1hi+0"
  })
  void readsAlikeHoweverTheBytesAreCut(String hex, String messages) throws ProtocolException {
    for (int size : new int[] {1, 2, 3, 100}) {
      assertThat(String.join(" ", read(hex, size, 100))).isEqualTo(messages);
    }
  }

  @Test
  void aMessageOverTheLimitIsCutAndLaterOnesCanStillReferToIt() throws ProtocolException {
    assertThat(read("c107 f248cdc9c90700 c105 f200110000", 100, 2))
        .containsExactly("1He+3", "1He+3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"827f 7fffffffffffffff", "827f ffffffffffffffff", "827f 0000000040000001"})
  void aLengthThatLiesIsRefusedAtOnce(String hex) {
    assertThatThrownBy(() -> read(hex, 100, 100)).isInstanceOf(OversizeException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"8000", "0100 0100", "0900", "897e0100", "a100", "8300", "c102 ffff"})
  void anInvalidFrameIsRefused(String hex) {
    assertThatThrownBy(() -> read(hex, 100, 100)).isInstanceOf(ProtocolException.class);
  }
}
