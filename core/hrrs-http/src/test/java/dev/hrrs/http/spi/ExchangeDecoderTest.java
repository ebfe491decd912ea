package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ExchangeDecoderTest {
  private static final String GET = "GET /a HTTP/1.1\r\n\r\n";
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
  private static final String PROXY_2 = "0d0a0d0a000d0a515549540a";

  /** Writes down all that a conversation finds. */
  private static final class Transcript implements ExchangeDecoder.Listener {
    final List<String> lines = new ArrayList<>();
    final ExchangeDecoder conversation = new ExchangeDecoder(this, ReadOptions.DEFAULTS);

    @Override
    public void exchange(
        int side, HttpMessage request, long startMicros, RecordedResponse response) {
      lines.add(
          request.head().target()
              + describe(request.payload())
              + (response == null ? "" : " > " + response.status() + describe(response.payload())));
    }

    private static String describe(Payload body) {
      return (body.size() == 0 ? "" : " " + body.text())
          + (body.isComplete() ? "" : " lacks " + body.missingBytes());
    }

    @Override
    public void proxied(String client) {
      lines.add("from " + client);
    }

    @Override
    public void lost(String reason, String detail) {
      lines.add("lost");
    }

    @Override
    public void note(String what) {
      lines.add(what);
    }

    void send(int side, String octets, int pieceSize) {
      byte[] bytes = octets.getBytes(ISO_8859_1);
      for (int at = 0; at < bytes.length; at += pieceSize) {
        conversation.data(side, bytes, at, Math.min(bytes.length, at + pieceSize), 0);
      }
    }

    List<String> end() {
      conversation.end(0, true);
      conversation.end(1, true);
      return lines;
    }
  }

  private static String hex(String digits) {
    return new String(HexFormat.of().parseHex(digits.replace(" ", "")), ISO_8859_1);
  }

  static Stream<Arguments> talks() {
    return Stream.of(
        Arguments.of(
            GET + GET.replace("/a", "/b"), OK + "HTTP/1.1 204 No\r\n\r\n", "/a > 200 ok|/b > 204"),
        Arguments.of(
            "HEAD /h HTTP/1.1\r\n\r\n" + GET,
            "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n" + OK,
            "/h > 200|/a > 200 ok"),
        Arguments.of(
            "PUT /c HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2;x\r\nab\r\n1\r\nc\r\n0\r\n\r\n",
            "HTTP/1.1 103 Early Hints\r\n\r\n" + OK,
            "/c abc > 200 ok"),
        Arguments.of(
            "GET /old HTTP/1.0\n\n", "HTTP/1.0 200 OK\n\nto the end", "/old > 200 to the end"),
        Arguments.of("POST /cut HTTP/1.1\r\nContent-Length: 5\r\n\r\nab", "", "/cut ab lacks 3"),
        Arguments.of(
            "PROXY TCP4 192.0.2.7 10.0.0.1 50000 80\r\n" + GET, OK, "from 192.0.2.7|/a > 200 ok"),
        Arguments.of("PROXY UNKNOWN\r\n" + GET, OK, "from null|/a > 200 ok"),
        // The four bytes after the ports are a field of the balancer's own.
        Arguments.of(
            hex(PROXY_2 + "21 11 0010 c0000207 0a000001 c350 0050 e0 0001 0a") + GET,
            OK,
            "from 192.0.2.7|/a > 200 ok"),
        Arguments.of(
            hex(
                    PROXY_2
                        + "21 21 0024 20010db8"
                        + "00".repeat(11)
                        + "07"
                        + "00".repeat(16)
                        + "c350 0050")
                + GET,
            OK,
            "from 2001:db8::7|/a > 200 ok"),
        Arguments.of(hex(PROXY_2 + "20 00 0000") + GET, OK, "from null|/a > 200 ok"),
        Arguments.of("PROXY /p HTTP/1.1\r\n\r\n", OK, "/p > 200 ok"),
        Arguments.of("SSH-2.0-client\r\n", "SSH-2.0-server\r\n", ExchangeDecoder.OTHER_PROTOCOL));
  }

  @ParameterizedTest
  @MethodSource("talks")
  void piecesOfAnySizeGiveTheSameExchanges(String requests, String responses, String expected) {
    for (int size = 1; size <= requests.length(); size++) {
      Transcript transcript = new Transcript();
      transcript.send(0, requests, size);
      transcript.send(1, responses, size);

      assertThat(String.join("|", transcript.end()))
          .as("in pieces of %d", size)
          .isEqualTo(expected);
    }
  }

  @Test
  void aHoleInABodyCutsThatBodyAlone() {
    Transcript transcript = new Transcript();
    transcript.send(1, "POST /a HTTP/1.1\r\nContent-Length: 6\r\n\r\nab", 100);
    transcript.conversation.gap(1, 3);
    transcript.send(1, "f", 100);
    transcript.send(0, OK, 100);
    transcript.send(1, GET, 100);
    transcript.send(0, OK, 100);

    assertThat(transcript.end()).containsExactly("/a ab lacks 4 > 200 ok", "/a > 200 ok");
  }
}
