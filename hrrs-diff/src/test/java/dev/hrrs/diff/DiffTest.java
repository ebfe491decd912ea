package dev.hrrs.diff;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiffTest {
  private static final int ROUNDS = 40;

  /** An instance with every kind of noise. {@code change} plants a regression in what it sends. */
  private static ScriptedServer instance(int seed, UnaryOperator<String> change)
      throws IOException {
    Random random = new Random(seed);
    return new ScriptedServer(
        (request, reply) -> {
          List<String> tags =
              new ArrayList<>(
                  List.of(
                      "{\"t\":\"a\",\"at\":" + random.nextInt() + "}",
                      "{\"t\":\"b\",\"at\":" + random.nextInt() + "}"));
          Collections.shuffle(tags, random);
          boolean page = request.target().equals("/page");
          String body =
              page
                  ? "<p>"
                      + random.nextInt()
                      + "<p>Hello <a href='http://"
                      + request.header("Host")
                      + "/x'>you</a>"
                  : "{\"id\":\""
                      + random.nextLong()
                      + "\",\"coin\":"
                      + random.nextBoolean()
                      + ",\"tags\":"
                      + tags
                      + ",\"items\":[{\"n\":1,\"price\":10},{\"n\":2,\"price\":20}],\"big\":9007199254740993,\"when\":\"2026-01-02T03:04:05Z\",\"path\":\""
                      + request.target()
                      + "\"}";
          String[] parts = change.apply("200\nX-Mode: a\n" + body).split("\n", 3);
          byte[] gzipped =
              ContentCodings.encode(
                      Headers.of("Content-Encoding", "gzip"), parts[2].getBytes(UTF_8))
                  .bytes();
          reply.send(
              Integer.parseInt(parts[0]),
              new String(gzipped, ISO_8859_1),
              parts[1],
              "Content-Encoding: gzip",
              "Content-Type: " + (page ? "text/html" : "application/json"),
              "Set-Cookie: s=" + random.nextInt() + "; Path=/");
        });
  }

  private static HttpRequestRecordReader records() {
    return HttpRequestRecordReader.of(
        IntStream.range(0, ROUNDS + 5)
            .mapToObj(
                i ->
                    HttpRequestRecord.builder()
                        .id("r" + i)
                        .timestamp(Instant.EPOCH)
                        .method("GET")
                        .uri(i < ROUNDS ? "/orders/" + i : "/page")
                        .build())
            .toList());
  }

  private static DiffSummary diff(String from, String to, Consumer<Diff> more) throws IOException {
    try (ScriptedServer first = instance(1, text -> text);
        ScriptedServer second = instance(2, text -> text);
        ScriptedServer candidate = instance(3, text -> text.replaceFirst(from, to))) {
      Diff diff = Diff.of(candidate.url()).baseline(first.url()).baseline(second.url());
      more.accept(diff);
      return diff.run(DiffTest::records);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nothing|nothing|",
        "\"n\":1,\"price\":10|\"price\" : 1.0e1, \"n\":1|",
        "04:05Z(?=.*/7\")|04:06Z|",
        "\"price\":20|\"price\":21|$.items[*].price value 40",
        "\"id\":\"[^\"]*\",|''|$.id missing 40",
        "\"id\":\"[^\"]*\"|\"id\":7|$.id type 40",
        "^200|500|status value 40;status value 5",
        "Mode: a|Mode: b|headers.x-mode value 45",
        "(\\{\"n\":1.*?}),(.*?})|$2,$1|$.items order 40",
        "Hello (<a.*)|$1 Hello|/html/body/p[2] order 5",
        "Hello|Bye|/html/body/p[2]/text() value 5",
        "0993|0992|$.big value 40",
        "\"t\":\"b\"|\"t\":\"c\"|$.tags[*].t value 40",
        "/7\"|/8\"|$.path value 1"
      })
  void aRegressionIsFoundAmidNoiseAndNothingElseIs(String from, String to, String expected)
      throws IOException {
    DiffSummary summary = diff(from, to, diff -> {});
    assertThat(
            summary.findings().stream()
                .map(finding -> finding.path() + " " + finding.kind() + " " + finding.count())
                .collect(Collectors.joining(";")))
        .isEqualTo(expected == null ? "" : expected);
    assertThat(List.of(summary.errors(), summary.warnings())).containsOnly(List.of());
  }

  @Test
  void allowancesCoverTheRestAndSayWhenTheyMatchedNothing() throws IOException {
    DiffSummary summary =
        diff(
            "(?s)Mode: a(.*)\"n\":2,\"price\":20",
            "Mode: b$1\"n\":3,\"price\":20.1",
            diff ->
                diff.ignore("items.n").ignore("header:X-Mode").ignore("$.typo").tolerance("1%"));
    assertThat(summary.findings()).isEmpty();
    assertThat(summary.warnings()).containsExactly("--ignore '$.typo' matched nothing");
  }

  @Test
  void anInstanceThatIsDownIsAnErrorAndSoIsNothingToCompareWith() throws IOException {
    try (ScriptedServer up = instance(1, text -> text)) {
      assertThat(
              Diff.of("127.0.0.1:" + ScriptedServer.closedPort())
                  .baseline(up.url())
                  .run(DiffTest::records)
                  .errors())
          .singleElement()
          .asString()
          .contains("45 requests", "refused");
      assertThat(Diff.of(up.url()).run(DiffTest::records).errors())
          .singleElement()
          .asString()
          .contains("nothing was compared");
      assertThat(Diff.of(up.url()).baseline(up.url()).run(DiffTest::records).warnings())
          .singleElement()
          .asString()
          .contains("only 0 of 45");
    }
  }

  @Test
  void oneErrorOfABaselineExcusesNoOtherStatus() throws IOException {
    try (ScriptedServer first = instance(1, text -> text);
        ScriptedServer second =
            instance(2, text -> text.replaceFirst("^200(?=(?s).*/7\")", "503"));
        ScriptedServer candidate =
            instance(3, text -> text.replaceFirst("^200(?=(?s).*orders)", "404"))) {
      assertThat(
              Diff.of(candidate.url())
                  .baseline(first.url())
                  .baseline(second.url())
                  .run(DiffTest::records)
                  .findings())
          .extracting(Finding::candidate, Finding::count)
          .containsExactly(tuple("404", 40L));
    }
  }

  @Test
  void aLongShuffledArrayIsLinedUpByItsKey() throws IOException {
    Random random = new Random(1);
    Function<Integer, ScriptedServer.Script> list =
        price ->
            (request, reply) -> {
              List<String> items =
                  new ArrayList<>(
                      IntStream.range(0, 250)
                          .mapToObj(
                              i ->
                                  "{\"at\":"
                                      + random.nextInt()
                                      + ",\"k\":"
                                      + i
                                      + ",\"p\":"
                                      + (i == 7 ? price : i % 9)
                                      + "}")
                          .toList());
              Collections.shuffle(items, random);
              reply.send(200, items.toString(), "Content-Type: application/json");
            };
    try (ScriptedServer old = new ScriptedServer(list.apply(1));
        ScriptedServer candidate = new ScriptedServer(list.apply(2))) {
      assertThat(
              Diff.of(candidate.url())
                  .baseline(old.url())
                  .baseline(old.url())
                  .run(DiffTest::records)
                  .findings())
          .extracting(Finding::path)
          .containsOnly("$[*].p");
    }
  }

  @Test
  void aRecordedResponseWithNoKnownStatusIsNoBaseline() throws IOException {
    HttpRequestRecord record =
        Traffic.record(1).toBuilder()
            .response(RecordedResponse.of(0, Headers.EMPTY, Payload.EMPTY))
            .build();
    try (ScriptedServer up = new ScriptedServer()) {
      DiffSummary summary =
          Diff.of(up.url()).run(() -> HttpRequestRecordReader.of(List.of(record)));
      assertThat(summary.findings()).isEmpty();
      assertThat(summary.warnings())
          .contains("1 requests had no recorded response to compare with");
    }
  }
}
