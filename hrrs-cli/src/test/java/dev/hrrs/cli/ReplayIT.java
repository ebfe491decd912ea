package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayIT extends JarTest {
  private ScriptedServer server;

  @BeforeEach
  void startServer() throws IOException {
    server = new ScriptedServer();
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  private String fill(String arguments) {
    return arguments
        .replace("OLD", "-th 127.0.0.1 -tp " + server.port())
        .replace("NEW", "--target " + server.url());
  }

  private Program.Result replay(String arguments) throws Exception {
    return run("hrrs-replayer", fill(arguments));
  }

  private int samplesIn(String jtl) throws Exception {
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(directory.resolve(jtl).toFile())
        .getElementsByTagName("httpSample")
        .getLength();
  }

  @Test
  void everyFlagOfTheOriginalIsTakenByItsLongName() throws Exception {
    Program.Result result =
        replay(
            "--inputUri in.csv --targetHost 127.0.0.1 --targetPort "
                + server.port()
                + " --threadCount 1 --maxRequestCountPerSecond 99.5 --rampUpDurationSeconds 0"
                + " --totalDurationSeconds 60 --replayOnce --requestTimeoutSeconds 30"
                + " --redirectStrategy LAX --localAddress 127.0.0.1 --jtlOutputFile run.jtl"
                + " --metricsOutputFile m.txt --metricsOutputPeriodSeconds 99 --loggerLevelSpecs"
                + " *=warn,com.vlkan.hrrs=info");
    assertThat(result.err()).isEmpty();
    assertThat(result.code()).isZero();
    assertThat(result.out()).contains("3 read = 3 sent + 0 filtered + 0 skipped", "200: 3");
    assertThat(server.requests())
        .extracting(WireMessage::head)
        .containsExactly(
            "GET /0 HTTP/1.1\nHost: shop.test",
            "GET /1 HTTP/1.1\nHost: shop.test",
            "GET /2 HTTP/1.1\nHost: shop.test");
    assertThat(samplesIn("run.jtl")).isEqualTo(3);
    assertThat(read("m.txt")).contains("\n__all__.200\n", "\ng\n", "count = 3");
  }

  @Test
  void theInputRepeatsUntilTheDurationAndNeverAboveTheRate() throws Exception {
    assertThat(
            replay(
                    "-i in.csv OLD -n 1 -r 10 -d 0 -D 3 -t 5 -rs NONE -l 127.0.0.1 -oj r.jtl -om"
                        + " m.txt -mp 1")
                .code())
        .isZero();
    assertThat(server.targets()).startsWith("/0", "/1", "/2", "/0").hasSizeLessThanOrEqualTo(30);
  }

  @Test
  void theJtlIsWellFormedAfterASignal() throws Exception {
    try (Program replay = start("hrrs", fill("replay -i in.csv OLD -r 200 -D 100 -oj run.jtl"))) {
      await().atMost(Duration.ofMinutes(1)).until(() -> server.requests().size() > 10);
      replay.terminate();
      assertThat(replay.await().out())
          .contains(server.requests().size() + " sent", "stopped before its end");
    }
    assertThat(samplesIn("run.jtl")).isEqualTo(server.requests().size());
  }

  @Test
  void aTargetThatNeverAnswersExitsOne() throws Exception {
    Program.Result result =
        replay(
            "-i in.csv -th 127.0.0.1 -tp "
                + ScriptedServer.closedPort()
                + " -1 -r 100 -oj run.jtl");
    assertThat(result.code()).isEqualTo(1);
    assertThat(read("run.jtl")).contains("s=\"false\" rc=\"connection refused\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-i in.csv|--target URL",
        "-i in.csv -th 127.0.0.1|--targetPort",
        "-i in.csv OLD -r 0|above 0",
        "-i in.csv OLD -rs SOME|LAX",
        "-i in.csv OLD -oj in.csv|is also an input",
        "-i in.csv OLD -oj no/r.jtl|no/r.jtl: cannot write",
        "-i in.csv OLD NEW|contradict",
        "-i in.csv NEW --speed 2 --rate 5/s|--speed and --rate contradict",
        "-i in.csv NEW --loop -1|contradict",
        "-i in.csv NEW --split|only one",
        "-i in.csv NEW --fail-if p90|is not a condition",
        "-i in.csv NEW --fail-if p999>1s|p99.9",
        "-i in.csv NEW --ca-cert in.csv|in.csv: not a certificate",
        "-i in.csv NEW --session-key sid|cookie:NAME",
        "-i in.csv NEW --report no/r.html|cannot write",
        "-i in.csv NEW --speed max --ramp 1s|contradict",
        "-i in.csv NEW --timeout 10|such as 500ms",
        "-i - NEW --loop|--loop needs files"
      })
  void whatCannotRunIsRefusedBeforeAnythingIsSent(String arguments, String cause) throws Exception {
    assertRefused(replay(arguments), cause);
    assertThat(server.requests()).isEmpty();
  }

  @Test
  void theReplayersJarHasNoJavaScriptEngine() throws Exception {
    try (JarFile jar = new JarFile(Program.packagedJar("hrrs-replayer").toFile())) {
      assertThat(jar.isMultiRelease()).isTrue();
      assertThat(jar.stream().map(ZipEntry::getName))
          .noneMatch(name -> name.contains("graalvm") || name.contains("truffle"));
    }
    assertThat(replay("-h").out()).contains("--maxRequestCountPerSecond");
  }

  @Test
  void anUnreadableInputLeavesAnOlderResultAlone() throws Exception {
    write("run.jtl", "older");
    write("notes.txt", "no records here");
    assertRefused(replay("-i notes.txt NEW -oj run.jtl"), "no readable record");
    assertThat(read("run.jtl")).isEqualTo("older");
  }

  @Test
  void gatesDecideTheExitCodeAndAReportCanBeMadeLater() throws Exception {
    Program.Result live =
        replay(
            "-i in.csv NEW --fail-if p90>1m --fail-if g:errors>1% --results r.gz --summary s.json"
                + " -oj j.csv --report p.html -o live.csv");
    assertThat(live.code()).isZero();
    assertThat(load("live.csv"))
        .extracting(record -> record.response().status())
        .containsExactly(200, 200, 200);
    Program.Result later =
        run(
            "hrrs",
            "report r.gz --fail-if p90>1m --fail-if g:errors>1% --summary s2.json -oj j2.csv"
                + " --report p2.html -om m.txt");
    assertThat(List.of(later.out(), read("s2.json"), read("j2.csv"), read("p2.html")))
        .containsExactly(live.out(), read("s.json"), read("j.csv"), read("p.html"));
    assertThat(read("m.txt")).contains("count = 3");
    Program.Result failed = run("hrrs", "report r.gz --fail-if requests<4 --summary -");
    assertThat(failed.code()).isEqualTo(1);
    assertThat(failed.out()).startsWith("{\n  \"passed\": false");
    assertRefused(run("hrrs", "report in.csv"), "is not a results file");
  }

  @Test
  void aDryRunSendsNothing() throws Exception {
    assertThat(replay("-i in.csv NEW --dry-run --speed 1% --multiply 2").out())
        .contains("3 read = 3 to send", "Requests     6\n", "Duration     2.00 s");
    assertThat(replay("-i in.csv NEW --dry-run --rate 10/s --loop --duration 1m").out())
        .contains("Requests     600\n");
    assertThat(server.connections()).isEmpty();
  }

  @Test
  void aTerminalGetsAProgressLine() throws Exception {
    String command =
        Path.of(System.getProperty("java.home"), "bin", "java")
            + " -jar '"
            + Program.packagedJar("hrrs")
            + fill("' replay -i in.csv NEW --rate 1/s");
    assertThat(
            Program.start(
                    directory,
                    "env",
                    "TERM=xterm",
                    Prerequisites.program("script"),
                    "-qec",
                    command,
                    "/dev/null")
                .await()
                .out())
        .containsPattern("\r\033\\[K\\d+s  \\d requests  0 errors");
  }
}
