package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.CANDIDATE;
import static dev.hrrs.diff.Instances.HTML;
import static dev.hrrs.diff.Instances.JSON;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.findings;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static dev.hrrs.diff.Instances.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.diff.Instances.Reply;
import dev.hrrs.diff.Instances.Site;
import dev.hrrs.diff.report.DiffReports;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A read that differs is asked again. */
class RecheckTest {

  @Test
  void whatDiffersOnceIsFlakyAndNoFinding() throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"state\":\"" + (instance == CANDIDATE && time < 2 ? "pending" : "done") + "\"}",
                JSON);

    DiffSummary summary = diff(site, "GET /job");

    assertThat(summary.findings()).isEmpty();
    assertThat(summary.flaky()).extracting(Finding::path).containsExactly("$.state");
    assertThat(DiffReports.text(summary)).contains("Flaky: /job  $.state");
    assertThat(summary.accounting().delivered()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"POST /pay", "GET /trash?id=1&_nonce=x"})
  void whatMayWriteIsNeverRepeated(String request) throws IOException {
    AtomicInteger got = new AtomicInteger();
    Site site =
        (instance, target, time) ->
            ok(got.incrementAndGet() > 0 && instance == CANDIDATE && time == 0 ? "a" : "b");

    assertThat(diff(site, request).findings()).hasSize(1);
    assertThat(got).hasValue(3);
  }

  @Test
  void noWriteGetsBetweenAReadAndItsRepeat() throws IOException {
    AtomicIntegerArray reset = new AtomicIntegerArray(3);
    Site site =
        (instance, target, time) -> {
          reset.addAndGet(instance, target.equals("/reset") ? 1 : 0);
          return ok(reset.get(instance) == 0 && instance == CANDIDATE ? "wrong" : "right");
        };

    assertThat(findings(diff(site, "GET /total", "POST /reset")))
        .containsExactly("line 1 value right > wrong");
  }

  @Test
  void whatIsShownOnlyOnceIsStillCompared() throws IOException {
    Site site =
        (instance, target, time) ->
            target.equals("/link") && time > 0
                ? new Reply(410, "", List.of())
                : ok(
                    "<h1>Notes</h1>"
                        + (time > 0
                            ? ""
                            : "<p>" + (instance == CANDIDATE ? "Lost" : "Saved") + "</p>"),
                    HTML);

    assertThat(diff(site, "GET /list", "GET /link").findings())
        .singleElement()
        .extracting(Finding::routes)
        .asInstanceOf(InstanceOfAssertFactories.LIST)
        .containsExactlyInAnyOrder("/list", "/link");
  }

  @Test
  void aCandidateThatKeepsFailingNowAndThenHasAFault() throws IOException {
    Site site =
        (instance, target, time) ->
            new Reply(instance == CANDIDATE && time == 0 ? 500 : 200, "", List.of());

    assertThat(diff(site, "GET /a/1", "GET /a/2").findings()).isEmpty();
    assertThat(findings(diff(site, "GET /a/1", "GET /a/2", "GET /b")))
        .containsExactly("status value 200 > 500", "status value 200 > 500");
  }

  @Test
  void aChangeBehindAFlakyStatusIsFound() throws IOException {
    Site site =
        (instance, target, time) ->
            new Reply(
                instance == CANDIDATE && time == 0 ? 503 : 200,
                instance == CANDIDATE ? "new" : "old",
                List.of());

    assertThat(findings(diff(site, "GET /"))).containsExactly("line 1 value old > new");
  }

  @Test
  void aWriteGetsTheTokenOfThePagesLastRepeat() throws IOException {
    List<String> writes = new CopyOnWriteArrayList<>();
    Function<String, String> form = token -> "<input type=hidden name=csrf value=" + token + ">";
    Site site =
        (instance, target, time) -> {
          writes.add(target);
          return ok(
              target.equals("/form")
                  ? form.apply("live" + instance + "token" + time)
                      + (instance == CANDIDATE ? "new" : "old")
                  : "",
              HTML);
        };
    RecordedResponse recorded =
        RecordedResponse.of(
            200, Headers.of("Content-Type", "text/html"), Payload.of(form.apply("9f2c41d07be3")));

    diff(
        site,
        diff -> {},
        List.of(
            request("GET /form").toBuilder().response(recorded).build(),
            request("POST /save?csrf=9f2c41d07be3")));

    assertThat(writes).contains("/save?csrf=live0token2", "/save?csrf=live2token2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMessageThatHasGoneOrARefusalOfTheRepeatClearsNothing(boolean refused) throws IOException {
    Site site =
        (instance, target, time) ->
            refused && time > 0 && instance > 0
                ? new Reply(429, "", List.of())
                : ok(
                    "{\"message\":\""
                        + (time > 0 && !refused
                            ? ""
                            : instance == CANDIDATE ? "Payment failed" : "Payment saved")
                        + "\"}",
                    JSON);

    assertThat(findings(diff(site, "GET /"))).containsExactly("$.message value saved > failed");
  }

  @Test
  void noiseAtOneUrlExcusesNoSteadyChangeAtAnother() throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"a\":1,\"price\":"
                    + (target.equals("/items/1") ? instance : instance == CANDIDATE ? 99 : 10)
                    + "}",
                JSON);

    assertThat(findings(diff(site, "GET /items/1", "GET /items/2")))
        .containsExactly("$.price value 10 > 99");
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET /", "POST /"})
  void aSteadyRowIsComparedAtTheEndOfANoisyColumn(String request) throws IOException {
    Site site =
        (instance, target, time) -> {
          Random random = new Random(7919L * (3 * time + instance));
          return ok(
              IntStream.range(0, 2000)
                  .mapToObj(i -> "{\"id\":" + i + ",\"v\":" + random.nextInt(2) + "},")
                  .collect(
                      Collectors.joining(
                          "",
                          "[",
                          "{\"id\":-1,\"v\":" + (instance == CANDIDATE ? 777 : 500) + "}]")),
              JSON);
        };

    assertThat(findings(diff(site, request))).containsExactly("$[*].v value 500 > 777");
  }
}
