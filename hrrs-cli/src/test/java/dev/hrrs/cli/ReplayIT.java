package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.time.Duration;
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
}
