package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import java.net.ProtocolException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("StringConcatToTextBlock") // HTTP's line ends are clearer when spelt out.
class Http1DecoderTest {

  private static String read(boolean requests, String octets, int step) throws ProtocolException {
    StringBuilder heard = new StringBuilder();
    Http1Decoder decoder =
        new Http1Decoder(
            requests,
            new Http1Decoder.Listener() {
              @Override
              public long onHead(MessageHead head) throws ProtocolException {
                heard.append(head.target()).append(head.reason()).append(head.headers());
                return Http1Framing.bodyLength(head, "GET");
              }

              @Override
              public void onBody(byte[] bytes, int from, int to) {
                heard.append(new String(bytes, from, to - from, ISO_8859_1));
              }
            });
    byte[] bytes = octets.getBytes(ISO_8859_1);
    for (int at = 0; at < bytes.length; ) {
      at = decoder.read(bytes, at, Math.min(bytes.length, at + step));
      Headers trailers = decoder.takeEnd();
      heard.append(trailers == null ? "" : trailers + ";");
    }
    return heard.toString();
  }

  @Test
  void messagesMayBeSplitAnywhere() throws ProtocolException {
    String stream =
        "PUT /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2;x\r\nhi\r\n0\r\nSum: 1\r\n\r\n"
            + "\r\nPUT /b HTTP/1.1\r\nContent-Length: 3\r\n\r\nabcGET /c HTTP/1.0\r\n\r\n";
    for (int step = 1; step <= stream.length(); step++) {
      assertThat(read(true, stream, step))
          .isEqualTo("/a[Transfer-Encoding: chunked]hi[Sum: 1];/b[Content-Length: 3]abc[];/c[][];");
    }
  }

  @Test
  void aResponseMayBeUntidy() throws ProtocolException {
    assertThat(
            read(
                false,
                "HTTP/1.1 200 Fine\nA : b\n c\nContent-Length: 1\nContent-Length: 1\n\nx",
                5))
        .isEqualTo("Fine[A: b c, Content-Length: 1, Content-Length: 1]x[];");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SSH-2.0-server",
        "HTTP/1.1 2000 OK\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Length: +1\r\n\r\n",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nab\r\n"
      })
  void butNotAmbiguous(String response) {
    assertThatThrownBy(() -> read(false, response, 1000)).isInstanceOf(ProtocolException.class);
  }

  @Test
  void aHeadHasALimit() {
    assertThatThrownBy(() -> read(true, "GET / HTTP/1.1\r\nA: " + "b".repeat(300_000), 4096))
        .hasMessage("the head is over 256 KiB");
  }
}
