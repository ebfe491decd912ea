package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.testing.Traffic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpMessageTest {
  private static HttpMessage parse(String octets) {
    return HttpMessage.parse(octets.getBytes(ISO_8859_1), 0, octets.length());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "POST /a?b HTTP/1.1\r\nX: 1\r\nx: \u00e9\r\nContent-Length: 2\r\n\r\n\0\u00ff",
        "PUT /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\nSum: 1\r\n\r\n"
      })
  void aRequestIsWrittenAsItWasRead(String octets) throws RecordRejectedException {
    HttpRequestRecord record = parse(octets).toRecord().id("a").timestamp(Traffic.START).build();

    assertThat(new String(HttpMessage.join(HttpMessage.request(record).toParts()), ISO_8859_1))
        .isEqualTo(octets);
  }

  @Test
  void aBodyThatEndsEarlyIsMarked() {
    Payload body = parse("HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nab").toResponse().payload();

    assertThat(body).isEqualTo(Payload.of("ab").withState(Payload.State.CUT, 3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "hello\r\n\r\n", "HTTP/1.1 OK\r\n\r\n"})
  void otherTextIsNoMessage(String octets) {
    assertThat(parse(octets)).isNull();
  }

  @Test
  void aHeadersValueCannotStartAnotherHeader() {
    HttpRequestRecord record =
        Traffic.record(1).toBuilder().headers(Headers.of("X", "1\r\nAdmin: yes")).build();

    assertThatThrownBy(() -> HttpMessage.request(record).toParts())
        .isInstanceOf(RecordRejectedException.class);
  }
}
