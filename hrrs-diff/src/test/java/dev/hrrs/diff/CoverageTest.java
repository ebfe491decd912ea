package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.HTML;
import static dev.hrrs.diff.Instances.JSON;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.findings;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static dev.hrrs.diff.Instances.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.diff.Instances.Reply;
import dev.hrrs.diff.Instances.Site;
import dev.hrrs.diff.report.DiffReports;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A run says what it did not compare. */
class CoverageTest {

  private static HttpRequestRecord recorded(String request, String type, Payload body) {
    return request(request).toBuilder()
        .response(RecordedResponse.of(200, Headers.of("Content-Type", type), body))
        .build();
  }

  @Test
  void baselinesThatDoNotAnswerAsRecordedMakeTheRunInconclusive() throws IOException {
    List<HttpRequestRecord> records =
        IntStream.range(0, 10)
            .mapToObj(i -> recorded("GET /orders/" + i, "text/plain", Payload.EMPTY))
            .toList();
    IntFunction<Site> refusing =
        count ->
            (instance, target, time) ->
                new Reply(target.charAt(8) - '0' < count ? 401 : 200, "", List.of());

    DiffSummary two = diff(refusing.apply(2), diff -> {}, records);
    DiffSummary one = diff(refusing.apply(1), diff -> {}, records);

    assertThat(two.headline()).startsWith("Inconclusive");
    assertThat(two.errors())
        .singleElement()
        .asString()
        .contains("2 of 10", "GET /orders/{id}", "recorded 200, and 401");
    assertThat(two.divergences())
        .extracting(Divergence::live, Divergence::count)
        .containsExactly(tuple("401", 2L));
    assertThat(DiffReports.junit(two)).contains("errors=\"1\"");
    assertThat(one.errors()).isEmpty();
    assertThat(one.warnings()).singleElement().asString().contains("1 of 10");
    assertThat(diff(refusing.apply(2), diff -> diff.allowMismatches(0.2), records).errors())
        .isEmpty();
  }

  @Test
  void eachRouteSaysWhatWasLeftOutAndOneWithNothingLeftWarns() throws IOException {
    Site site =
        (instance, target, time) ->
            switch (target) {
              case "/id" -> ok("{\"id\":\"" + UUID.randomUUID() + "\"}", JSON);
              case "/image" -> ok("\0" + instance, "Content-Type: image/png");
              case "/text" -> ok("order " + instance);
              default -> ok("same");
            };

    DiffSummary summary = diff(site, "GET /id", "GET /image", "GET /same", "GET /text");

    assertThat(summary.coverage())
        .containsExactly(
            new RouteCoverage("/id", 1, 1, 0, 9, Map.of("noise", 36L)),
            new RouteCoverage("/image", 1, 1, 0, 0, Map.of("unreadable", 2L)),
            new RouteCoverage("/same", 1, 0, 0, 4, Map.of()),
            new RouteCoverage("/text", 1, 0, 0, 6, Map.of("noise", 1L)));
    assertThat(summary.warnings())
        .containsExactly(
            "nothing was left to compare in the bodies of /id (noise), /image (unreadable)");
    assertThat(
            List.of(
                DiffReports.text(summary), DiffReports.html(summary), DiffReports.junit(summary)))
        .allSatisfy(
            report -> assertThat(report).contains("of 58 bytes of bodies", "2 bytes unreadable"));
    assertThat(DiffReports.json(summary)).contains("\"unreadable\": 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "application/json ~"
            + " {\"a\":[{\"at\":\"TIME\",\"p\":PRICE},{\"n\":\"cup\",\"p\":12345},{\"p\":3}],\"z\":true}",
        "text/html ~ <ul><li title='TIME'>PRICE<li><a href='/cup'>cup and"
            + " saucer</a><li>12345</ul><p>end</p>",
        "text/plain ~ TIME costs PRICE, and a cup and saucer cost 12345 in all"
      })
  void aCutBodyIsComparedAsFarAsItGoesWhereverItWasCut(String type, String template)
      throws IOException {
    String old = template.replace("TIME", "2026-01-02T03:04:05Z");
    for (int price : List.of(10, 99)) {
      List<HttpRequestRecord> records =
          IntStream.range(old.indexOf("PRICE") + 9, old.length() - 4)
              .mapToObj(
                  end ->
                      recorded(
                          "POST /" + end,
                          type,
                          Payload.of(old.replace("PRICE", "10").substring(0, end))
                              .withState(Payload.State.CUT, 7)))
              .toList();
      try (ScriptedServer live =
          instance(
              (instance, target, time) ->
                  ok(
                      template.replace("TIME", "2026-01-02T03:04:06Z").replace("PRICE", "" + price),
                      "Content-Type: " + type),
              0)) {
        DiffSummary summary = Diff.of(live.url()).run(() -> HttpRequestRecordReader.of(records));

        assertThat(summary.findings())
            .extracting(Finding::count)
            .isEqualTo(price == 10 ? List.of() : List.of((long) records.size()));
        assertThat(summary.coverage().get(0).leftOut()).containsEntry("cut", 7L * records.size());
      }
    }
  }

  @Test
  void endlessStreamsAreComparedByTheirFirstEvents() throws IOException {
    IntFunction<ScriptedServer.Script> stream =
        price ->
            (request, reply) -> {
              reply.raw(
                  "HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n"
                      + ("data: {\"price\":" + price + "}\n\n").repeat(3 + price % 2));
              reply.socket().getInputStream().readAllBytes();
            };
    try (ScriptedServer old = new ScriptedServer(stream.apply(10));
        ScriptedServer changed = new ScriptedServer(stream.apply(99))) {
      assertThat(
              findings(
                  Diff.of(changed.url())
                      .baseline(old.url())
                      .baseline(old.url())
                      .run(() -> HttpRequestRecordReader.of(List.of(request("GET /events"))))))
          .containsExactly("$[*].data.price value 10 > 99");
    }
  }

  @Test
  void aBodyThatIsTooDeepIsComparedAsTextAndSaysSo() throws IOException {
    DiffSummary summary =
        diff(
            (instance, target, time) -> ok("[".repeat(900) + instance / 2 + "]".repeat(900), JSON),
            "POST /deep");

    assertThat(findings(summary)).containsExactly("line 1 value 0 > 1");
    assertThat(summary.warnings())
        .singleElement()
        .asString()
        .contains("compared as text, in /deep");
  }

  @Test
  void aWholeBodyThatEndsBeforeACutOneIsAFinding() throws IOException {
    HttpRequestRecord record =
        recorded(
            "POST /",
            "text/plain",
            Payload.of("one two three four fi").withState(Payload.State.CUT, 9));
    try (ScriptedServer live =
        instance((instance, target, time) -> ok("one two", "Content-Type: text/plain"), 0)) {
      assertThat(
              Diff.of(live.url()).run(() -> HttpRequestRecordReader.of(List.of(record))).findings())
          .hasSize(1);
    }
  }

  @Test
  void aLoginFormInThePlaceOfAPageIsARefusal() throws IOException {
    DiffSummary summary =
        diff(
            (instance, target, time) -> ok("<input type=password>", HTML),
            diff -> {},
            List.of(recorded("GET /orders", "text/html", Payload.of("<h1>Orders"))));

    assertThat(summary.errors()).singleElement().asString().contains("200 with a login form");
  }

  @Test
  void nothingButErrorPagesIsNoPass() throws IOException {
    List<HttpRequestRecord> records =
        List.of(recorded("GET /a", "text/plain", Payload.EMPTY).toBuilder().response(null).build());
    Site down = (instance, target, time) -> new Reply(502, "Bad Gateway", List.of());

    assertThat(diff(down, diff -> {}, records).errors())
        .singleElement()
        .asString()
        .contains("1 of 1 requests with 5xx");
    assertThat(diff(down, diff -> diff.allowMismatches(1), records).errors()).isEmpty();
  }
}
