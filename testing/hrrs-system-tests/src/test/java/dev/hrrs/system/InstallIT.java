package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InstallIT {
  @TempDir Path directory;

  private Program start(String path, Object... command) throws IOException {
    return Program.start(
        directory,
        Stream.concat(
                Stream.of(Prerequisites.program("env"), "-i", "HOME=" + directory, "PATH=" + path),
                Stream.of(command))
            .toArray());
  }

  private String succeed(String path, Object... command) throws Exception {
    Program.Result result = start(path, command).await();
    assertThat(result.code()).as(result.toString()).isZero();
    return result.out();
  }

  /** All that the launcher may use, and no Java. */
  private String bareTools() throws IOException {
    Path tools = Files.createDirectory(directory.resolve("tools"));
    for (String name :
        List.of("cat", "cksum", "ls", "mkdir", "mktemp", "mv", "readlink", "rm", "tr")) {
      Files.createSymbolicLink(tools.resolve(name), Prerequisites.program(name));
    }
    return tools.toString();
  }

  @Test
  void theTarballRecordsCleansAndComparesElsewhereWithNoJava() throws Exception {
    Path tarball;
    try (Stream<Path> built = Files.list(Program.packagedJar("hrrs").getParent())) {
      tarball = built.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElse(null);
    }
    assumeTrue(
        tarball != null || "true".equals(System.getenv("CI")),
        "the tarball is made only with -Pdist");
    Path home = Files.createDirectory(directory.resolve("un packed"));
    succeed(System.getenv("PATH"), "tar", "-xzf", tarball, "-C", home, "--strip-components=1");
    String path = bareTools();
    Path hrrs = Files.createSymbolicLink(Path.of(path, "hrrs"), home.resolve("bin/hrrs"));
    Path gor = Files.createSymbolicLink(Path.of(path, "gor"), Path.of("hrrs"));
    assertThat(home.resolve("completions/hrrs")).content().contains("_complete_hrrs");

    try (ScriptedServer old =
            new ScriptedServer(
                (request, reply) ->
                    reply.send(200, "{\"price\":1}", "Content-Type: application/json"));
        ScriptedServer next =
            new ScriptedServer(
                (request, reply) ->
                    reply.send(200, "{\"price\":2}", "Content-Type: application/json"))) {
      int port = Prerequisites.freePort();
      try (Program proxy =
          start(
              path,
              hrrs,
              "proxy",
              "--listen",
              port,
              "--target",
              old.url(),
              "-o",
              "traffic.csv.zst")) {
        proxy.awaitError("(listening)");
        new WireClient(port).call("GET /a?password=hunter22", "");
        proxy.terminate();
        assertThat(proxy.await().code()).isZero();
      }
      Files.writeString(
          directory.resolve("clean.js"),
          "function edit(record) { record.uri += '&edited'; return record; }");
      succeed(
          path,
          hrrs,
          "distill",
          "-i",
          "traffic.csv.zst",
          "-s",
          "clean.js",
          "--redact",
          "credentials",
          "-o",
          "clean.csv");
      succeed(
          path,
          hrrs,
          "replay",
          "-i",
          "clean.csv",
          "--target",
          old.url(),
          "--report",
          "run.html",
          "--fail-if",
          "errors>0");
      assertThat(old.targets().get(1)).endsWith("&edited").doesNotContain("hunter22");
      Program.Result verdict =
          start(
                  path,
                  hrrs,
                  "diff",
                  "-i",
                  "clean.csv",
                  "--baseline",
                  old.url(),
                  "--baseline",
                  old.url(),
                  "--candidate",
                  next.url())
              .await();
      assertThat(verdict.code()).as(verdict.toString()).isEqualTo(1);
      assertThat(verdict.out()).contains("price");
    }
    assertThat(succeed(path, gor, "-input-file", "clean.csv", "-output-stdout"))
        .contains("GET /a?password=");

    // With -Xshare:on, the JVM refuses to start unless the archive fits.
    succeed(path, "HRRS_OPTS=-Xshare:on -Xlog:class+load:file=loaded.log", hrrs, "--version");
    assertThat(directory.resolve("loaded.log"))
        .content()
        .contains("java.util.regex.Pattern source: shared objects file");
    assertThat(succeed(path, hrrs, "replay", "--help"))
        .isEqualTo(succeed(path, hrrs, "replay", "-h"));
  }

  @Test
  void theLauncherSaysWhatIsMissingAndNeedsNoCache() throws Exception {
    Path hrrs = Prerequisites.projectRoot().resolve("bin/hrrs");
    String path = bareTools();
    Program.Result noJava = start(path, hrrs, "--version").await();
    assertThat(noJava.code()).isEqualTo(2);
    assertThat(noJava.err()).contains("JAVA_HOME");
    assertThat(
            succeed(
                path,
                "XDG_CACHE_HOME=/dev/null",
                "JAVA_HOME=" + System.getProperty("java.home"),
                hrrs,
                "--version"))
        .startsWith("hrrs ");
  }

  @Test
  void theSidecarsArgumentsRecordAndRedact() throws Exception {
    String manifest =
        Files.readString(Prerequisites.projectRoot().resolve("examples/deploy/sidecar.yaml"));
    int port = Prerequisites.freePort();
    try (ScriptedServer application = new ScriptedServer()) {
      Object[] arguments =
          manifest
              .split("args:\n|\\s+env:", -1)[1]
              .lines()
              .map(
                  line ->
                      line.strip()
                          .substring(2)
                          .replace("0.0.0.0:8000", "127.0.0.1:" + port)
                          .replace("http://127.0.0.1:8080", application.url())
                          .replace("/records", "records"))
              .toArray();
      try (Program sidecar = Program.jar(directory, "hrrs", arguments)) {
        sidecar.awaitError("(listening)");
        assertThat(new WireClient(port).call("GET /a?password=hunter22", "").status())
            .isEqualTo(200);
        sidecar.terminate();
        assertThat(sidecar.await().code()).isZero();
      }
    }
    assertThat(Traffic.readAll(Records.read(directory.resolve("records"))))
        .singleElement()
        .satisfies(
            record ->
                assertThat(record.uri()).startsWith("/a?password=").doesNotContain("hunter22"));
  }
}
