package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatsTest extends ReadingTest {
  private static final String MONKEYS = "\n\ud83d\udc35\ud83d\ude48\ud83d\ude49\n";
  private static final HttpRequestRecord RECORD =
      HttpRequestRecord.builder()
          .id("r1")
          .timestamp(Instant.parse("2026-01-02T03:04:05.678901Z"))
          .group("api.users")
          .method("POST")
          .uri("/api/users?x=1")
          .protocol("HTTP/1.1")
          .headers(Headers.of("Host", "shop.test", "X", "1", "x", "2", "Content-Length", "4"))
          .payload(Payload.of("Zoë"))
          .response(
              RecordedResponse.of(
                      201, Headers.of("Content-Length", "3"), Payload.of(new byte[] {0, -1, 10}))
                  .withDuration(Duration.ofNanos(1_200_000)))
          .build();

  private Path store(String name, HttpRequestRecord... records) throws IOException {
    try (HttpRequestRecordWriter writer = Records.write(directory.resolve(name))) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
      }
    }
    return directory.resolve(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gor/datadog-shop.gor",
        "har/charles-form-params-no-text.har",
        "har/chrome-bom.har",
        "har/chrome-pseudo-headers-base64.har",
        "har/insomnia.har",
        "har/mitmproxy-websocket.har"
      })
  void realFilesGiveTheirRequests(String name) throws IOException {
    List<HttpRequestRecord> records =
        load(Prerequisites.sample(name)).stream()
            .filter(record -> record.kind() == RecordKind.HTTP)
            .toList();
    assertThat(records)
        .map(record -> record.method() + "\t" + record.uri())
        .isEqualTo(
            Files.readAllLines(
                Prerequisites.sample(name.replaceFirst("\\.\\w+$", ".expected.tsv"))));
    assertThat(records)
        .allMatch(
            record -> record.headers().first("Host") != null && record.payload().isComplete());
    assertThat(skips).isEmpty();
  }

  @Test
  void jsonLinesHaveTheirFixedShape() throws IOException {
    assertThat(store("t.jsonl", RECORD))
        .hasContent(
            """
            {"id":"r1","timestamp":"2026-01-02T03:04:05.678901Z","group":"api.users","method":"POST","uri":"/api/users?x=1",\
            "headers":[["Host","shop.test"],["X","1"],["x","2"],["Content-Length","4"]],"body":"Zoë","missingBytes":0,"protocol":"HTTP/1.1",\
            "response":{"status":201,"headers":[["Content-Length","3"]],"bodyBase64":"AP8K","missingBytes":0,"durationMicros":1200}}\
            """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.jsonl", "t.gor", "t.har", "t.har.gz", "t.jsonl.zst"})
  void whatIsWrittenReadsBack(String name) throws IOException {
    HttpRequestRecord whole =
        RECORD.toBuilder().scheme(name.equals("t.gor") ? null : "https").build();
    HttpRequestRecord cut =
        whole.toBuilder()
            .id("r2")
            .payload(Payload.of("Z").withState(Payload.State.CUT, 3))
            .response(null)
            .build();
    assertThat(load(store(name, whole, cut))).containsExactly(whole, cut);
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.jsonl", "t.gor", "t.har"})
  void aFileReadsTheSameInUtf16WithCrlfAndBlankLines(String name) throws IOException {
    Path file =
        store(
            name,
            RECORD.toBuilder().response(null).build(),
            RECORD.toBuilder().id("r2").response(null).build());
    List<HttpRequestRecord> clean = load(file);
    assertThat(
            load(
                Files.writeString(
                    file,
                    ("\n" + Files.readString(file) + "\n").replaceAll("\r?\n", "\r\n"),
                    UTF_16)))
        .hasSize(2)
        .isEqualTo(clean);
  }

  @Test
  void goReplayPairsInAnyOrderAndNamesDamage() throws IOException {
    List<HttpRequestRecord> records =
        load(
            String.join(
                MONKEYS,
                "2 b 30 0\nHTTP/1.1 404 No\n\n",
                "1 a 10 0 extra\nPUT /a HTTP/1.1\nTransfer-Encoding: chunked\n\n2\nhi\n0\nX: 1\n\n",
                "3 a 90 5\nHTTP/1.1 500 \n\n",
                "noise",
                "1 b 20\nGET /b HTTP/1.0\n\n",
                "2 a 2010 0\nHTTP/1.1 200 OK\n\nrest",
                ""));
    assertThat(records)
        .extracting(
            HttpRequestRecord::uri,
            record -> record.payload().text() + record.trailers(),
            record -> record.response().status() + record.response().payload().text())
        .containsExactly(tuple("/a", "hi[X: 1]", "200rest"), tuple("/b", "[]", "404"));
    assertThat(skips).singleElement().extracting(Skip::place).asString().endsWith(":22");
  }

  @Test
  void aHarResponseThatIsShorterThanItsSizeIsCut() throws IOException {
    RecordedResponse response =
        load("""
        {"log": {"entries": [{"startedDateTime": "2026-01-02T03:04:06Z", "request": {"method": "GET", "url": "http://shop.test/"},
          "response": {"status": 200, "headers": [{"name": "Content-Encoding", "value": "br"}], "content": {"text": "[1,2,3", "size": 40}}}]}}
        """)
            .get(0)
            .response();

    assertThat(response.payload()).isEqualTo(Payload.of("[1,2,3").withState(Payload.State.CUT, 34));
    assertThat(response.headers().first("Content-Encoding")).isNull();
  }

  @Test
  void harExportersQuirksAreUndoneAndATornFileGivesItsStart() throws IOException {
    List<HttpRequestRecord> records =
        load(
            """
            {"log": {"pages": [{"id": 1}], "entries": [
            {"startedDateTime": "2026-01-02T04:04:05+0100", "request": {"method": "POST", "url": "https://u@shop.test?q=a b#f", "cookies": [{"name": "c", "value": "1"}],
              "postData": {"mimeType": "application/x-www-form-urlencoded", "text": "", "params": [{"name": "a", "value": "x y&"}, {"name": "b", "value": "%C3%AB"}]}},
              "response": {"status": 200, "headers": [{"name": "Content-Encoding", "value": "br"}, {"name": "Content-Length", "value": "9"}, {"name": "Set-Cookie", "value": "a=1\\nb=2"}], "content": {"text": "aGk=", "encoding": "base64"}}},
            {"request": {"url": "data:image/png;base64,AAAA"}},
            {"startedDateTime": "2026-01-02T03:04:06Z", "request": {"method": "GET", "url": "http://shop.test/cached", "httpVersion": ""}, "response": {"status": 0}},
            {"startedDateTime": "2026\
            """);
    assertThat(records).extracting(HttpRequestRecord::uri).containsExactly("/?q=a%20b", "/cached");
    assertThat(records.get(0).payload().text()).isEqualTo("a=x+y%26&b=%C3%AB");
    assertThat(records.get(0).headers())
        .isEqualTo(
            Headers.of(
                "Host",
                "shop.test",
                "Cookie",
                "c=1",
                "Content-Type",
                "application/x-www-form-urlencoded"));
    assertThat(records.get(0).response())
        .isEqualTo(
            RecordedResponse.of(
                200,
                Headers.of("Content-Length", "2", "Set-Cookie", "a=1", "Set-Cookie", "b=2"),
                Payload.of("hi")));
    assertThat(skips).extracting(Skip::reason).containsExactly("not HTTP", Skip.DAMAGED);
  }

  @Test
  void accessLogsGiveTheirRequests() throws IOException {
    List<HttpRequestRecord> records =
        load(
            """
            192.0.2.1 - ann b [02/Jan/2026:04:04:05 +0100] "GET /Zo\\xC3\\xAB?a=1 HTTP/1.1" 200 12
            192.0.2.2 - - [02/Jan/2026:03:04:06 +0000] "-" 400 0 "-" "-"
            shop.test:443 2001:db8::1 - - [02/Jan/2026:03:04:07 +0000] "POST /x HTTP/2.0" 302 - "-" "a \\"b\\"" 0.003
            """);
    assertThat(records)
        .extracting(
            HttpRequestRecord::uri,
            HttpRequestRecord::client,
            record -> record.timestamp().toString(),
            HttpRequestRecord::headers,
            record -> record.response().status())
        .containsExactly(
            tuple("/Zoë?a=1", "192.0.2.1", "2026-01-02T03:04:05Z", Headers.EMPTY, 200),
            tuple(
                "/x",
                "2001:db8::1",
                "2026-01-02T03:04:07Z",
                Headers.of("Host", "shop.test:443", "User-Agent", "a \"b\""),
                302));
    assertThat(skips).singleElement().extracting(Skip::place).asString().endsWith(":2");
  }

  @ParameterizedTest
  @CsvSource({
    "1 a 1000000 50000, 2 a 3000000 700000, 2700",
    "1 a 1000000 0, 2 a 3000000 0, 2000",
    "1 a 1000000 0, 3 a 9000000 700000, 700",
    // Early GoReplay and release 1 counted from the request.
    "1 a 1000000, 2 a 1000000 700000, 700",
    "1 a 1000000 0, 2 a 3000000 2000000, 2000"
  })
  void goReplaysFourthFieldIsTheTimeThatItsMessageTook(String request, String response, long micros)
      throws IOException {
    String file =
        request + "\nGET / HTTP/1.1\n\n" + MONKEYS + response + "\nHTTP/1.1 204 No\n\n" + MONKEYS;

    assertThat(load(file).get(0).response().duration()).hasNanos(1000 * micros);
  }
}
