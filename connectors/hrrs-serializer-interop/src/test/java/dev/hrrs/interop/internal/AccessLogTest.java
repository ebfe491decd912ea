package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Skip;
import dev.hrrs.testing.Nginx;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessLogTest extends ReadingTest {
  private static final String COMBINED =
      "192.0.2.1 - ann b [02/Jan/2026:04:04:05 +0100] \"GET /a?b=1 HTTP/1.1\" 201 7 \"-\" \"Agent"
          + " 1\"";

  /** All tell of one request, which arrived at 03:04:05 and took a quarter of a second. */
  static List<String> dialects() throws IOException {
    try (InputStream in = AccessLogTest.class.getResourceAsStream("/access-logs.txt")) {
      return Arrays.stream(new String(in.readAllBytes(), UTF_8).split("(?m)^== .*\n", -1))
          .skip(1)
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("dialects")
  void everyServersLogIsKnownByItsContent(String log) throws IOException {
    assertThat(load(log))
        .extracting(
            HttpRequestRecord::method,
            HttpRequestRecord::uri,
            HttpRequestRecord::timestamp,
            HttpRequestRecord::client,
            record -> record.headers().first("Host"),
            record -> record.headers().first("User-Agent"),
            record -> record.response().status(),
            record -> record.response().duration().toMillis())
        .containsExactly(
            tuple(
                "GET",
                "/a?b=1",
                Instant.parse("2026-01-02T03:04:05Z"),
                "192.0.2.1",
                "shop.test",
                "Agent 1",
                201,
                250L));
    assertThat(skips).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "shop.test:443 ",
        "2026-01-02T03:04:05.123456789Z stdout F ",
        "web-1  | ",
        "/var/log/nginx/access.log.1:",
        "2026-01-02T03:04:05.123456789Z ",
        "[pod/web-7d9/nginx] ",
        "Jan  2 03:04:05 web1 nginx: "
      })
  void aPrefixShiftsNoField(String prefix) throws IOException {
    assertThat(load(prefix + COMBINED + "\n"))
        .extracting(
            HttpRequestRecord::client,
            HttpRequestRecord::uri,
            record -> record.headers().first("Host"))
        .containsExactly(
            tuple("192.0.2.1", "/a?b=1", prefix.startsWith("shop") ? "shop.test:443" : null));
  }

  @Test
  void aLineThatTheRuntimeSplitIsJoined() throws IOException {
    String prefix = "2026-01-02T03:04:05Z stdout ";

    assertThat(
            load(
                prefix
                    + "P "
                    + COMBINED.substring(0, 60)
                    + "\n"
                    + prefix
                    + "F "
                    + COMBINED.substring(60)
                    + "\n"))
        .extracting(record -> record.headers().first("User-Agent"))
        .containsExactly("Agent 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "escape=json"
            + " '{\"time\":\"$time_iso8601\",\"method\":\"$request_method\",\"uri\":\"$request_uri\",\"status\":$status,\"request_body\":\"$request_body\"}'",
        "'{\"time_local\":\"$time_local\",\"request\":\"$request\",\"status\":\"$status\",\"body\":\"$request_body\"}'",
        "'$msec|$status|$request_method|$request_uri|\"$request_body\"'",
        "escape=json '{\"at\":\"$msec\",\"what\":\"$request\",\"how\":$status,'"
            + " '\"sent\":\"$request_body\"}'"
      })
  void aBodyThatNginxLoggedIsTheBodyThatWasSent(String format) throws Exception {
    String body = "{\"name\": \"Zoë \\\"|\\\\x41\",\n\t\"n\": 1}";
    Path log = directory.resolve("access.log");
    Instant before = Instant.now();
    try (Nginx backend = Nginx.start(directory);
        Nginx nginx =
            Nginx.start(
                directory,
                "log_format own " + format + ";",
                "access_log " + log + " own; proxy_pass " + backend.url() + ";")) {
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .build()
          .send(
              HttpRequest.newBuilder(URI.create(nginx.url() + "/a%20b?c=%22"))
                  .POST(HttpRequest.BodyPublishers.ofString(body))
                  .build(),
              HttpResponse.BodyHandlers.discarding());
      await().until(() -> Files.size(log) > 0);
    }
    Map<String, String> settings =
        format.contains("$msec")
            ? Map.of("log-format", "log_format own " + format + ";")
            : Map.of();

    List<HttpRequestRecord> records = load(log, settings);

    assertThat(records)
        .extracting(
            HttpRequestRecord::method,
            HttpRequestRecord::uri,
            HttpRequestRecord::payload,
            record -> record.response().status())
        .containsExactly(tuple("POST", "/a%20b?c=%22", Payload.of(body), 200));
    assertThat(records.get(0).timestamp()).isBetween(before.minusSeconds(2), Instant.now());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.1 - - [02/Jan/2026:03:04:05 +0000] \"POST /a HTTP/1.1\" 200 7",
        "{\"ts\":1767323045,\"request\":{\"method\":\"POST\",\"uri\":\"/a\"},\"bytes_read\":0,\"status\":200}"
      })
  void aBodyThatWasNotLoggedIsNotTakenForEmpty(String line) throws IOException {
    assertThat(load(line).get(0).payload().state()).isEqualTo(Payload.State.UNREAD);
    assertThat(notes.snapshot()).containsEntry("requests whose body the log lacks", 1L);
  }

  @Test
  void foreignJsonIsNeverOursInSilence() throws IOException {
    HttpRequestRecord record =
        load("{\"method\":\"POST\",\"uri\":\"/a\",\"when\":\"yesterday\",\"payload\":\"lost\"}\n")
            .get(0);

    assertThat(notes.snapshot().toString()).contains("'when'", "'payload'", "1970");
    assertThat(record.payload().state()).isEqualTo(Payload.State.UNREAD);
  }

  @Test
  void eachLineThatIsSkippedHasItsOwnCause() throws IOException {
    String start = "{\"time\":\"2026-01-02T03:04:05Z\",";
    assertThat(
            load(
                String.join(
                    "\n",
                    start + "\"request\":\"GET /a HTTP/1.1\"}",
                    start + "\"msg\":\"started\"}",
                    start + "\"method\":\"GET\"}",
                    start + "\"requ")))
        .hasSize(1);

    assertThat(skips)
        .extracting(Skip::reason)
        .containsExactly("not a request", Skip.DAMAGED, Skip.DAMAGED);
    assertThat(skips.get(1).toString()).contains(":3: ", "names no path");
    assertThat(skips.get(2).toString()).contains(":4: ", "cut short");
  }

  @Test
  void aFormatWithoutARequestIsRefused() throws IOException {
    Path log = Files.writeString(directory.resolve("log"), "200\n");

    assertThatThrownBy(() -> load(log, Map.of("log-format", "$status")))
        .hasMessageContaining("--log-format")
        .hasMessageContaining("$request");
  }

  @Test
  void caddysLineAboutAnErrorIsNoSecondRequest() throws IOException {
    String line =
        "{\"ts\":1767323045,\"logger\":\"http.log.%s.log0\",\"request\":{\"method\":\"DELETE\",\"uri\":\"/a\"},\"status\":502}\n";

    assertThat(load(line.formatted("error") + line.formatted("access"))).hasSize(1);
    assertThat(skips).extracting(Skip::reason).containsExactly("not a request");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "app-1  | ", "2026-01-02T03:04:05Z stdout F "})
  void ourOwnLinesKeepAllTheirFieldsBehindAPrefix(String prefix) throws IOException {
    String start =
        prefix
            + "{\"id\":\"r7\",\"group\":\"cart\",\"method\":\"POST\",\"uri\":\"/a\",\"body\":\"hi\",";

    assertThat(
            load(
                start
                    + "\"missingBytes\":8,\"bodyState\":\"cut\"}\n"
                    + start
                    + "\"status\":200}\n"))
        .extracting(
            HttpRequestRecord::id,
            HttpRequestRecord::group,
            record -> record.payload().missingBytes())
        .containsExactly(tuple("r7", "cart", 8L), tuple("r7", "cart", 0L));
  }

  @Test
  void jsonKeepsItsQueryItsListedHeadersAndItsEscapedEmoji() throws IOException {
    HttpRequestRecord record =
        load("{\"method\":\"PUT\",\"request\":\"/a\",\"query\":\"x=1\",\"headers\":[{\"name\":\"A\",\"value\":\"1\"}],\"body\":\"caf\\u00e9\\ud83d\\ude00\"}")
            .get(0);

    assertThat(record.uri()).isEqualTo("/a?x=1");
    assertThat(record.headers().first("A")).isEqualTo("1");
    assertThat(record.payload().text()).isEqualTo("café\ud83d\ude00");
  }

  @Test
  void dockersLogIsNoHarWhereverItsHeadEnds() {
    byte[] log = "{\"log\":\"a\\n\",\"stream\":\"stdout\"}\n".repeat(2).getBytes(UTF_8);

    for (int length = log.length / 2; length <= log.length; length++) {
      assertThat(new HarFormat().recognizes(Arrays.copyOf(log, length)))
          .as("at %d", length)
          .isFalse();
    }
  }

  @Test
  void aPathThatNginxDecodedIsEncodedAgainAndKeepsItsQuery() throws IOException {
    String line = "{\"time\":1767323045,\"method\":\"GET\",\"uri\":\"%s\",\"args\":\"x=%%20\"}\n";

    assertThat(load(line.formatted("/a?b/100%") + line.formatted("/a%3Fb/100%25?x=%20")))
        .extracting(HttpRequestRecord::uri)
        .containsExactly("/a%3Fb/100%25?x=%20", "/a%3Fb/100%25?x=%20");
  }

  @Test
  void iisLosesWhatItAddedToAQueryAndToAHeader() throws IOException {
    HttpRequestRecord record =
        load("""
        #Software: Microsoft Internet Information Services 10.0
        #Fields: date time cs-method cs-uri-stem cs-uri-query X-Forwarded-For
        2026-01-02 03:04:05 GET /a.asp b=1|12|80040e14|Syntax_error 192.0.2.1,+192.0.2.2
        """)
            .get(0);

    assertThat(record.uri()).isEqualTo("/a.asp?b=1");
    assertThat(record.headers().first("X-Forwarded-For")).isEqualTo("192.0.2.1, 192.0.2.2");
  }
}
