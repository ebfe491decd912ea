package dev.hrrs.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.Payload;
import dev.hrrs.testing.OriginalFiles;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DistillIT extends JarTest {
  private Program.Result distill(String arguments) throws Exception {
    return run("hrrs-distiller", arguments);
  }

  static Stream<Path> installedJavas() throws IOException {
    List<Path> homes = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
    File[] others = Path.of(System.getProperty("java.home")).getParent().toFile().listFiles();
    for (File other : others) {
      Path release = other.toPath().resolve("release");
      if (Files.exists(release)
          && Files.readString(release).matches("(?s).*JAVA_VERSION=\"(2[1-9]|3\\d).*")) {
        homes.add(other.toPath().toRealPath());
      }
    }
    return homes.stream().distinct().map(home -> home.resolve("bin/java"));
  }

  @ParameterizedTest
  @MethodSource("installedJavas")
  void aScriptRunsWithNoWarningOnAnyInstalledJava(Path java) throws Exception {
    write(
        "s.js",
        "function transform(r) { if (r.getId() == 'r1') { print('dropping'); return null; } return"
            + " r; }");
    Program.Result result =
        Program.start(
                directory,
                java,
                "-jar",
                Program.packagedJar("hrrs-distiller"),
                "-i",
                "in.csv",
                "-s",
                "s.js",
                "-o",
                "-")
            .await();
    assertThat(result.err())
        .isEqualTo("dropping\nhrrs: 3 read = 2 written + 1 filtered + 0 skipped\n");
    assertThat(result.out().lines().map(line -> line.substring(0, 2))).containsExactly("r0", "r2");
  }

  @Test
  void theOriginalsFlagsFilesAndScriptWork() throws Exception {
    Program.Result result =
        Program.jar(
                directory,
                "hrrs-distiller",
                "--inputUri",
                OriginalFiles.recording(directory.resolve("old.csv"), false).toUri(),
                "--outputUri",
                directory.resolve("out.csv.gz").toUri(),
                "--scriptUri",
                OriginalFiles.script(directory.resolve("old.js")).toUri(),
                "--loggerLevelSpecs",
                "*=warn,com.vlkan.hrrs=trace")
            .await();
    assertThat(result.err()).isEqualTo("hrrs: 3 read = 2 written + 1 filtered + 0 skipped\n");
    assertThat(load("out.csv.gz"))
        .extracting(record -> record.uri() + " " + record.headers())
        .containsExactly("/v2/carts?x=1 [content-length: 4]", "/ [content-length: 0]");
  }

  @Test
  void aDamagedLineIsNamedAndStrictStopsThere() throws Exception {
    write("torn.csv", read("in.csv") + "oops\n" + read("in.csv"));
    assertThat(distill("-i torn.csv -o out.csv").err())
        .isEqualTo(
            """
            hrrs: torn.csv:4: expected 5 tab-separated fields, found 1; skipped. Use --strict to stop instead.
            hrrs: 7 read = 6 written + 0 filtered + 1 skipped (damaged: 1)
            """);
    assertRefused(distill("-i torn.csv -o strict.csv --strict"), "torn.csv:4");
    assertThat(directory.toFile().list())
        .containsExactlyInAnyOrder("in.csv", "torn.csv", "out.csv");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-i in.csv -o ./in.csv|is also an input",
        "-i *.csv -o in.csv|is also an input",
        "-i none.csv -o o.csv|none.csv: no such file",
        "-i s.js -o o.csv|it looks like plain text",
        "-i in.csv -o o.csv -s s.js|s.js:1: record 'r0': transform returned undefined",
        "-i in.csv -o o.csv -s none.js|none.js: no such file",
        "-i in.csv -o no/o.csv|no such file or directory",
        "-i in.csv|-o FILE",
        "-i in.csv -o o.csv --scirpt s.js|did you mean --script",
        "-i in.csv -o o.csv -L loud|is not logger=level",
        "-i in.csv -o o.csv --format tiff|no format 'tiff'"
      })
  void whatCannotRunIsRefusedAndLeavesNothing(String arguments, String cause) throws Exception {
    write("s.js", "function transform(r) {}");
    String before = read("in.csv");
    assertRefused(distill(arguments), cause);
    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("in.csv", "s.js");
    assertThat(read("in.csv")).isEqualTo(before);
  }

  @Test
  void aSignalEndsAPipeInGoodOrder() throws Exception {
    try (Program distill = start("hrrs", "distill -i - -o - -o out.csv")) {
      distill.input().write(read("in.csv").getBytes(UTF_8));
      distill.input().flush();
      distill.awaitOutput("(r2)\t");
      distill.terminate();
      assertThat(distill.await().code()).isZero();
    }
    assertThat(load("out.csv")).isEqualTo(load("in.csv"));
  }

  @Test
  void aSignalInAFileLeavesNoPartOfIt() throws Exception {
    write("many.csv", read("in.csv").repeat(200));
    write(
        "slow.js",
        "function transform(r) { new java.io.File('started').createNewFile();"
            + " java.lang.Thread.sleep(100); return r; }");
    try (Program distill =
        start("hrrs-distiller", "-i many.csv -s slow.js --script-trusted -o out.csv")) {
      await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(directory.resolve("started")));
      distill.terminate();
      assertThat(distill.await().code()).isEqualTo(2);
    }
    assertThat(directory.toFile().list())
        .containsExactlyInAnyOrder("in.csv", "many.csv", "slow.js", "started");
  }

  @Test
  void aFileLargerThanTheHeapStreamsThroughAndRotates() throws Exception {
    store(
        "big.csv",
        Collections.nCopies(
            1500,
            load("in.csv").get(0).toBuilder().payload(Payload.of(new byte[100_000])).build()));
    write("arguments", "-i big.csv\n-o parts/%i.csv.gz --rotate-count 500");
    assertThat(distill("@arguments").err()).contains("1500 written");
    assertThat(directory.resolve("parts").toFile().list())
        .containsExactlyInAnyOrder("0001.csv.gz", "0002.csv.gz", "0003.csv.gz");
  }

  @Test
  void argumentsComeFromAFileHoweverItWasSaved() throws Exception {
    Files.writeString(
        directory.resolve("flags"), "# copy\r\n-i in.csv\r\n-o 'my copy.csv' # here\r\n", UTF_16);
    assertThat(run("hrrs", "distill @flags").code()).isZero();
    assertThat(load("my copy.csv")).isEqualTo(load("in.csv"));
    assertRefused(run("hrrs", "distill @absent"), "absent: no such file");
    write("flags", "-i in.csv\n-o \"x");
    assertRefused(run("hrrs", "distill @flags"), "flags:2: a quote is not closed");
  }

  @Test
  void aSizeCapThatCouldDeleteAnInputIsRefused() throws Exception {
    store("t-0001.csv", load("in.csv"));
    assertRefused(
        run("hrrs", "distill -i t-0001.csv -o t.csv --rotate-count 1 --max-total-size 1"),
        "is also an input");
  }

  @Test
  void addingToAnEarlierRunsFilesIsSaid() throws Exception {
    assertThat(run("hrrs", "distill -i in.csv -o %Y.csv").err()).doesNotContain("exist");
    assertThat(run("hrrs", "distill -i in.csv -o %Y.csv").err()).contains("1 such files exist");
  }

  @Test
  void aNameThatPromisesAnotherFormatGetsAWarning() throws Exception {
    assertThat(distill("-i in.csv -o out.json").err())
        .startsWith("hrrs: out.json: .json names no format, so this is written as Base64.")
        .hasLineCount(2);
  }

  @Test
  void aRequestFromTheBrowsersCacheIsCountedAndNotSent() throws Exception {
    write(
        "page.jsonl",
        """
        {"method":"GET","uri":"/page"}
        {"method":"GET","uri":"/logo","fromCache":true}
        """);
    distill("-i page.jsonl -o page.har");
    try (ScriptedServer server = new ScriptedServer()) {
      Program.Result replayed =
          Program.jar(directory, "hrrs", "replay", "-i", "page.har", "--target", server.url())
              .await();

      assertThat(server.targets()).containsExactly("/page");
      assertThat(replayed.out() + replayed.err()).contains("1 skipped (from cache: 1)");
    }
  }
}
