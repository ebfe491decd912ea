package dev.hrrs.replayer;

import static dev.hrrs.replayer.Exchanges.FORM;
import static dev.hrrs.replayer.Exchanges.HTML;
import static dev.hrrs.replayer.Exchanges.answer;
import static dev.hrrs.replayer.Exchanges.answering;
import static dev.hrrs.replayer.Exchanges.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.replayer.report.HtmlReport;
import dev.hrrs.replayer.report.Results;
import dev.hrrs.replayer.report.SummaryJson;
import dev.hrrs.replayer.report.TextReport;
import dev.hrrs.replayer.report.Verdict;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DivergenceTest {
  private static final String PSEUDONYM = "r0abcdefghijkmnpqrst";

  private static List<HttpRequestRecord> visits(int users) {
    List<HttpRequestRecord> records = new ArrayList<>();
    for (int user = 0; user < users; user++) {
      records.add(
          call("POST /login", "user=u" + user + "&password=" + PSEUDONYM, FORM)
              .response(answer(302, "", "Location: /users/" + user, "Set-Cookie: sid=s" + user))
              .build());
      records.add(call("GET /orders/" + user, "", "Cookie: sid=s" + user).build());
      records.add(call("GET /app" + user + ".js", "", "Cookie: sid=s" + user).build());
    }
    return records;
  }

  @Test
  void everyReportSaysWhereSessionsFirstLeftTheRecordingAndWhatToDo(@TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("run.results");
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) ->
                    reply.send(
                        request.target().equals("/login") ? 302 : 401,
                        "<script>x=1</script><p>Wrong &lt;password&gt;",
                        "Location: /login?error",
                        HTML));
        Results results = Results.create(file)) {
      ReplaySummary summary =
          Replays.replay(Replays.serial(server).listener(results), visits(3)).summary();
      results.finish(summary);
      assertThat(summary.total().mismatches()).isEqualTo(9);
      assertThat(summary.divergences())
          .containsExactly(
              new Divergence(
                  3,
                  "POST /login",
                  "/login",
                  "302 to /users/{id}",
                  "302 to /login?error",
                  "Wrong <password>",
                  "",
                  "the password is a pseudonym; use --accounts or --set-field"));
      assertThat(summary.routes())
          .containsOnlyKeys("POST /login", "GET /orders/{id}", "static files");
      assertThat(Gate.parse("GET /orders/{id}:requests>3").judge(summary).failed()).isFalse();
      assertThat(summary.warnings()).isEmpty();
    }
    HtmlReport page = new HtmlReport();
    ReplaySummary read = Results.read(List.of(file, file), 100, skip -> {}, page);
    Verdict verdict = Verdict.of(read, List.of());
    assertThat(read.total().mismatches()).isEqualTo(18);
    assertThat(TextReport.of(read))
        .contains(
            "6 sessions   POST /login: recorded 302 to /users/{id}, live 302 to /login?error");
    assertThat(
            List.of(TextReport.of(read), SummaryJson.of(read, verdict), page.render(read, verdict)))
        .allSatisfy(
            report -> assertThat(report).contains("use --accounts", "Wrong ", "static files"));
    assertThat(page.render(read, verdict)).doesNotContain("<password>");
  }

  @ParameterizedTest
  @CsvSource({
    "/orders/107?t=1,http://other.test/orders/9?t=2,0",
    "/posts/hello,../posts/hello-2,0",
    "/orders/107,/orders/new,1",
    "/cb?code=1,/cb?error=1,1",
    "/home,/login,1"
  })
  void aRedirectElsewhereIsAMismatch(String recorded, String live, int mismatches)
      throws IOException {
    try (ScriptedServer server = answering(answer(302, "", "Location: " + live))) {
      assertThat(
              Replays.replay(
                      Replays.serial(server),
                      call("POST /a/b", "").response(answer(302, "", "Location: " + recorded)))
                  .summary()
                  .total()
                  .mismatches())
          .isEqualTo(mismatches);
    }
  }

  @Test
  void noSecretIsQuoted() throws IOException {
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) ->
                reply.send(
                    400,
                    "Bad "
                        + request.body()
                        + request.header("Cookie")
                        + " for ann@shop.test, error: api_key=plain, {'DB_PASS': 'plain'},"
                        + " DB_PASSWORD plain, 9f2c41d07be3",
                    "Content-Type: text/plain"))) {
      ReplaySummary summary =
          Replays.replay(
                  Replays.serial(server).setField("word", "open sesame"),
                  call(
                      "POST /reset/Zk3pQxLmAoPq?token=tok",
                      "password=swordfish&word=x",
                      FORM,
                      "Cookie: a=crumb"))
              .summary();
      assertThat(summary.divergences())
          .singleElement()
          .extracting(Divergence::liveAnswer)
          .asString()
          .startsWith("Bad password=***");
      assertThat(TextReport.of(summary).replaceAll("  record .*", ""))
          .doesNotContain("swordfish", "sesame", "crumb", "ann@", "plain", "9f2c", "Zk3p");
    }
  }
}
