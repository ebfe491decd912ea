package dev.hrrs.example.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The main job, through the packaged jars alone. */
class EndToEndIT {
  @TempDir Path directory;

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private HttpResponse<String> call(String method, String url, String form) throws Exception {
    return client.send(
        HttpRequest.newBuilder(URI.create(url))
            .method(method, HttpRequest.BodyPublishers.ofString(form))
            .header("Content-Type", "application/x-www-form-urlencoded")
            .header("X-Tracking-Id", "7")
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void whatIsRecordedIsCleanedAndReplayed() throws Exception {
    Path root = Prerequisites.projectRoot();
    try (Program shop =
        Program.java(
            directory,
            "-jar",
            root.resolve("examples/spring/target/shop.jar"),
            "--server.port=0")) {
      String url = "http://127.0.0.1:" + shop.awaitOutput("started on port (\\d+)");
      call("GET", url + "/products?before", "");
      assertThat(call("PUT", url + "/hrrs?enabled=true", "").statusCode()).isEqualTo(204);
      call("GET", url + "/products?q=tea", "");
      call("OPTIONS", url + "/products", "");
      call("POST", url + "/login?next=%2F", "user=zo%C3%AB&password=hunter2");
      call("POST", url + "/login", "user=ann&password=hunter2");
      assertThat(call("POST", url + "/hrrs", "").statusCode()).isEqualTo(204);
    }

    Program.Result distilled =
        Program.jar(
                directory,
                "hrrs-distiller",
                "-i",
                "traffic.csv",
                "-s",
                root.resolve("examples/scripts/clean.js"),
                "-o",
                "clean.csv.gz")
            .await();
    assertThat(distilled.err()).isEqualTo("hrrs: 4 read = 3 written + 1 filtered + 0 skipped\n");

    try (ScriptedServer server = new ScriptedServer()) {
      Program.Result replayed =
          Program.jar(
                  directory,
                  "hrrs-replayer",
                  "-i",
                  "clean.csv.gz",
                  "-th",
                  "127.0.0.1",
                  "-tp",
                  server.port(),
                  "-1",
                  "-n",
                  1,
                  "-r",
                  100)
              .await();
      assertThat(replayed.code()).isZero();
      assertThat(server.requests())
          .extracting(
              WireMessage::target, WireMessage::body, request -> request.header("X-Tracking-Id"))
          .containsExactly(
              tuple("/products?q=tea", "", ""),
              tuple("/login?next=%2F", "user=zo%C3%AB&password=test", ""),
              tuple("/login", "user=ann&password=test", ""));
    }
  }

  @Test
  void theDemoRunsToItsEnd() throws Exception {
    Prerequisites.program("curl");
    Program.Result demo =
        Program.start(
                directory,
                Prerequisites.program("env"),
                "XDG_CACHE_HOME=/dev/null",
                "JDK_JAVA_OPTIONS=" + String.join(" ", Program.compilerFlags()),
                Prerequisites.program("bash"),
                Prerequisites.projectRoot().resolve("demo.sh"),
                "--no-build")
            .await();
    assertThat(demo.out())
        .contains(
            "The files are in",
            "Errors       0 ",
            "Mismatches   0 of",
            " 0 unresolved",
            "/orders/{id}",
            "report.html",
            "4 findings in 100 requests",
            "/charges $.cents  value",
            "candidate  called twice",
            "2 routes  $.cents  value");
    assertThat(demo.code()).isZero();
  }
}
