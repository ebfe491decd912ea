package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.internal.cookies.CookieJar;
import dev.hrrs.stub.spi.Stubs;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Gives exchanges to the readers of correlation, cookies and stubs. An input is in GoReplay's
 * format, where HTTP is plain text.
 */
final class SessionFuzzing {
  private SessionFuzzing() {}

  /** A dry run links the records only if it has to share them out. */
  static List<HttpRequestRecord> correlate(List<HttpRequestRecord> records) throws IOException {
    Replayer.to("http://127.0.0.1")
        .maxSpeed()
        .shard(1, 2)
        .extract("a=json:$..a")
        .skipHandler(skip -> {})
        .build()
        .forecast(() -> HttpRequestRecordReader.of(records));
    CookieJar jar = new CookieJar();
    for (HttpRequestRecord record : records) {
      String path = HttpSyntax.path(record.uri());
      jar.addTo(record.headers(), path, Set.of());
      Optional.ofNullable(record.response())
          .ifPresent(response -> jar.store(path, response.headers()));
    }
    return records;
  }

  /** The first is recorded, and all are asked for. */
  static List<HttpRequestRecord> stub(List<HttpRequestRecord> records) throws IOException {
    if (!records.isEmpty() && records.get(0).response() != null) {
      Stubs stubs =
          Stubs.load(HttpRequestRecordReader.of(records.subList(0, 1)), true, problem -> {});
      records.forEach(record -> stubs.answer(record, true, null));
      assertThat(stubs.answered() + stubs.unmatched()).isEqualTo(records.size());
    }
    return records;
  }

  static List<byte[]> seeds() {
    return List.of(
        session(
            "application/json",
            "{\"id\":17,\"at\":\"2026-01-02T03:04:05Z\",\"rows\":[{\"id\":3,\"u\":\"/o/3?t=a1b2c3d4e5f6g7h8\"}]}"),
        session(
            "text/html",
            "<form action=/o/17><input name=csrf value='a1b2&amp;c3d4'></form><table><tr"
                + " id=o-3><td>1</table><script>a={b:'1'};f(`c`)</script>"),
        session("application/xml", "<o id='17'><at>1767323045</at><![CDATA[1]]></o>"),
        session("application/x-www-form-urlencoded", "id=17&t=eyJhIjoxfQ&next=%2Fo%2F3"),
        session(
            "multipart/form-data; boundary=b",
            "--b\r\nContent-Disposition: form-data; name=id\r\n\r\n17\r\n--b--"),
        session("text/event-stream", "id: 1\ndata: {\"id\":17}\n\n"));
  }

  /** With no lengths, so that a body may grow. */
  private static byte[] session(String type, String body) {
    String rest = "Content-Type: " + type + "\r\n\r\n" + body + GorMessages.SEPARATOR;
    return ("1 a 1000 0\nPOST /o?p=1 HTTP/1.1\r\nHost: h\r\n"
            + rest
            + "2 a 2000 0\n"
            + "HTTP/1.1 201 Created\r\n"
            + "Location: /o/17\r\n"
            + "Set-Cookie: s=a1b2c3d4e5; Path=/o; Max-Age=9; Expires=Fri, 02 Jan 2099 03:04:05"
            + " GMT\r\n"
            + rest
            + "1 b 3000 0\n"
            + "POST /o?p=1 HTTP/1.1\r\n"
            + "Host: h\r\n"
            + "Cookie: s=a1b2c3d4e5\r\n"
            + "Referer: http://h/o/17\r\n"
            + rest.replace("17", "18"))
        .getBytes(UTF_8);
  }
}
