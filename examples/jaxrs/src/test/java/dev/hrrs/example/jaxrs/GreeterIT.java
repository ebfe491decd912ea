package dev.hrrs.example.jaxrs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Program;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GreeterIT {
  @TempDir Path directory;

  private static String call(String method, String url, String form) throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url))
                .method(method, HttpRequest.BodyPublishers.ofString(form))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .build(),
            HttpResponse.BodyHandlers.ofString())
        .body();
  }

  private void greetAndDie(String output, String name) throws Exception {
    try (Program server =
        Program.java(
            directory,
            "-Djava.io.tmpdir=" + directory,
            "-jar",
            Path.of("target/greeter.jar").toAbsolutePath(),
            0,
            output)) {
      String url = server.awaitOutput("(http://\\S+)/hello");
      call("PUT", url + "/hrrs?enabled=true", "");
      assertThat(call("POST", url + "/hello", "name=" + name)).isEqualTo("Hello, " + name);
      await().until(() -> call("GET", url + "/hrrs", "").contains("\"recorded\": 1"));
      server.kill();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"traffic.csv", "traffic.csv.gz"})
  void aKilledServerLeavesItsRecordsAndARestartAddsToThem(String output) throws Exception {
    greetAndDie(output, "Ann");
    greetAndDie(output, "Bo");
    try (HttpRequestRecordReader reader = Records.read(directory.resolve(output))) {
      assertThat(reader.read().payload().text()).isEqualTo("name=Ann");
      assertThat(reader.read().response().payload().text()).isEqualTo("Hello, Bo");
      assertThat(reader.read()).isNull();
      assertThat(reader.skipped()).isEmpty();
    }
  }
}
