package dev.hrrs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules, scripts and middleware, through the jars. */
class PipelineIT extends JarTest {
  private static final String LOGIN =
      """
      {"id":"a","timestamp":"2026-01-02T03:04:05Z","method":"POST","uri":"/login","headers":[["Content-Type","application/json"]],"body":"{ \\"password\\":\\"hunter2\\",\\"n\\":9007199254740993}",\
      "response":{"status":200,"headers":[["Set-Cookie","sid=recorded"]]}}
      {"id":"b","timestamp":"2026-01-02T03:04:05.2Z","method":"GET","uri":"/me","headers":[["Cookie","sid=recorded"]],"response":{"status":200}}
      """;

  private Program.Result middleware(String command, String arguments) throws Exception {
    write("m.sh", command);
    write("flags", "--middleware 'sh m.sh'");
    return run(arguments.startsWith("-i") ? "hrrs-replayer" : "hrrs", arguments + " @flags");
  }

  @Test
  void rulesApplyAndSayWhatTheyMissed() throws Exception {
    Program.Result result =
        run(
            "hrrs-distiller",
            "-i in.csv -o - --format jsonl --http-disallow-url /0 --http-allow-method GET"
                + " --http-allow-method PUT --limit 1");
    assertThat(result.out()).hasLineCount(1).contains("\"id\":\"r1\"");
    assertThat(result.err().lines())
        .containsExactly(
            "hrrs: --http-allow-method 'PUT' matched nothing",
            "hrrs: 2 read = 1 written + 1 filtered + 0 skipped");
    assertRefused(run("hrrs", "distill -i in.csv -o - --redact pi"), "--redact: 'pi' is not");
  }

  @Test
  void aRedactedRecordingStillLogsInAndTheLiveOutputIsRedactedToo() throws Exception {
    write("t.jsonl", LOGIN);
    try (ScriptedServer server =
        new ScriptedServer((request, reply) -> reply.send(200, "", "Set-Cookie: sid=live"))) {
      assertThat(
              run(
                      "hrrs-replayer",
                      "-i t.jsonl --redact credentials -o out.jsonl --target " + server.url())
                  .code())
          .isZero();
      assertThat(server.requests().get(1).header("Cookie")).isEqualTo("sid=live");
    }
    assertThat(read("out.jsonl")).doesNotContain("hunter2", "live", "recorded");
  }

  @Test
  void thePlainViewEditsJsonAndSplitsRecords() throws Exception {
    write("t.jsonl", LOGIN);
    write(
        "s.js",
        """
        function edit(r) {
          if (!r.json) { r.headers.delete('cookie'); r.response.status = 401; return r; }
          const copy = r.clone();
          copy.id = 'copy';
          copy.json.password = r.response.headers.get('set-cookie');
          return [r, copy];
        }\
        """);
    assertThat(run("hrrs", "distill -i t.jsonl -s s.js -o o.csv").err())
        .contains("2 read + 1 added = 3 written");
    List<HttpRequestRecord> records = load("o.csv");
    assertThat(records.get(0)).isEqualTo(load("t.jsonl").get(0));
    assertThat(records.get(1).payload().text())
        .isEqualTo("{\"password\":\"sid=recorded\",\"n\":9007199254740993}");
    assertThat(List.of(records.get(2).headers().size(), records.get(2).response().status()))
        .containsExactly(0, 401);
    write("s.js", "function edit(r) {\n r.url = '/'; return r; }");
    assertRefused(run("hrrs", "inspect -i t.jsonl -s s.js"), "s.js:2: record 'a'");
    assertRefused(
        run(
            "hrrs-replayer",
            "-i t.jsonl -s s.js --dry-run --target 127.0.0.1:" + ScriptedServer.closedPort()),
        "hrrs.jar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"api-version.js", "fan-out.js", "slow-errors.js"})
  void theExamplesRun(String name) throws Exception {
    write("t.jsonl", LOGIN);
    assertThat(
            Program.jar(
                    directory,
                    "hrrs",
                    "inspect",
                    "-i",
                    "t.jsonl",
                    "-s",
                    Prerequisites.projectRoot().resolve("examples/scripts/" + name))
                .await()
                .out())
        .contains("2 read");
  }

  @Test
  void middlewareChangesAndDropsMessages() throws Exception {
    // "GET /1" becomes "PUT /9", and "GET /2" is swallowed.
    assertThat(
            middleware(
                    "sed -u -e s/474554202f31/505554202f39/ -e /474554202f32/d",
                    "distill -i in.csv -o o.csv")
                .err())
        .contains("3 read = 2 written + 1 filtered");
    assertThat(load("o.csv"))
        .startsWith(load("in.csv").get(0))
        .extracting(record -> record.method() + record.uri())
        .containsExactly("GET/0", "PUT/9");
  }

  @Test
  void inAReplayMiddlewareSeesEachLiveResponseBeforeTheNextRequest() throws Exception {
    write("t.jsonl", LOGIN);
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(middleware("tee seen", "-i t.jsonl --speed max --target " + server.url()).code())
          .isZero();
    }
    assertThat(
            read("seen")
                .lines()
                .map(line -> new String(HexFormat.of().parseHex(line, 0, 6), UTF_8)))
        .containsExactly("1 a", "2 a", "3 a", "1 b", "2 b", "3 b");
  }

  @ParameterizedTest
  @CsvSource({
    "exit 3,code 3",
    "exec sleep 60,has stopped reading",
    "echo hello; exec cat,no message in hexadecimal"
  })
  void aBrokenMiddlewareEndsTheRun(String command, String cause) throws Exception {
    assertRefused(middleware(command, "distill -i in.csv -o o.csv --middleware-timeout 1s"), cause);
    assertThat(directory.resolve("o.csv")).doesNotExist();
  }

  @Test
  void aFileIsReadTwiceForCopiesAndInspectGuardsWhatIsLeft() throws Exception {
    write(
        "t.jsonl",
        """
        {"method":"POST","uri":"/in","response":{"status":200,"body":"{\\"access\\":\\"7c41e09b52d8a3f6\\"}"}}
        {"method":"GET","uri":"/me?to=ann@shop.test&pin=1234","headers":[["Authorization","Bearer 7c41e09b52d8a3f6"]]}
        """);

    Program.Result partly = run("hrrs", "distill -i t.jsonl -o part.jsonl --redact credentials");
    run("hrrs", "distill -i t.jsonl -o all.jsonl --redact credentials,pii");

    assertThat(directory.resolve("part.jsonl")).content().doesNotContain("7c41");
    assertThat(partly.err())
        .contains(
            "replaced 3 values",
            "copies of secrets: 1",
            "left 1 value that looks like a secret (e-mail addresses: 1)")
        .doesNotContain("7c41", "ann@");
    assertThat(run("hrrs", "inspect -i part.jsonl --fail-on-secrets").code()).isOne();
    assertThat(run("hrrs", "inspect -i all.jsonl --fail-on-secrets").code()).isZero();
  }

  @Test
  void inspectDoesNotPassWhatItCouldNotRead() throws Exception {
    write("t.jsonl", "{\"method\":\"GET\",\"uri\":\"/\"}\n{\"method\":\n");
    assertThat(run("hrrs", "inspect -i t.jsonl --fail-on-secrets").code()).isEqualTo(2);
  }

  @Test
  void inspectDescribesWithoutShowingSecrets() throws Exception {
    write("t.jsonl", LOGIN);
    assertThat(run("hrrs", "inspect -i t.jsonl").out())
        .contains(
            "2 read = 2 inspected", "200: 2", "POST /login", "field password", "cookie values")
        .doesNotContain("hunter2");
    assertThat(run("hrrs", "inspect -i t.jsonl --json -").out()).startsWith("{\n  \"count\": 2,");
    assertThat(run("hrrs", "inspect -i t.jsonl --id a").out())
        .contains("POST /login HTTP/1.1\n", "hunter2", "HTTP/1.1 200\nSet-Cookie");
  }

  @ParameterizedTest
  @ValueSource(strings = {"@in.csv '$(touch taken)'", "-\0\n%s\\ \u001b\n"})
  void aCurlCommandSendsJustWhatWasRecorded(String body) throws Exception {
    Prerequisites.program("curl");
    try (ScriptedServer server = new ScriptedServer()) {
      store(
          "t.csv",
          List.of(
              load("in.csv").get(0).toBuilder()
                  .method("PUT")
                  .uri("/a/../[1-2]'`x`")
                  .headers(Headers.of("Host", "127.0.0.1:" + server.port(), "X", "é'$HOME"))
                  .payload(Payload.of(body))
                  .build()));
      write("c.sh", run("hrrs", "inspect -i t.csv --id r0 --curl").out());
      Program.start(directory, "env", "no_proxy=*", "sh", "c.sh").await();
      assertThat(server.requests())
          .extracting(WireMessage::target, request -> request.header("X"), WireMessage::body)
          .containsExactly(tuple("/a/../[1-2]'`x`", "é'$HOME", body));
    }
  }
}
