package dev.hrrs.system.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Server;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.catalina.Context;
import org.apache.catalina.servlets.DefaultServlet;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class S3IT extends RoutesTestBase {
  private Server minio;

  private Map<String, String> sdkSettings() {
    return Map.of(
        "AWS_ENDPOINT_URL",
        "http://localhost:" + minio.port(),
        "AWS_REGION",
        "us-east-1",
        "AWS_ACCESS_KEY_ID",
        Server.S3_USER,
        "AWS_SECRET_ACCESS_KEY",
        Server.S3_PASSWORD,
        "AWS_EC2_METADATA_DISABLED",
        "true");
  }

  @BeforeEach
  void startMinio() throws Exception {
    minio = ending(Server.minio(directory));
    sdkSettings().forEach((name, value) -> environment.add(name + "=" + value));
  }

  /** The server keeps each object as a folder of its name. */
  private List<String> stored(String under) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files
          .map(Path::toString)
          .filter(file -> file.contains("/data/" + under) && file.endsWith("/xl.meta"))
          .map(file -> file.replaceAll(".*/data/records/|/xl.meta", ""))
          .sorted()
          .toList();
    }
  }

  @Test
  void objectsRotateAndAreMergedAcrossPagesOfTheListing() throws Exception {
    List<HttpRequestRecord> all = Traffic.records(0, 1010);
    Traffic.write(Records.write(directory.resolve("in.csv")), all);
    succeed("distill -i in.csv --rotate-count 1 -o s3://records/day/%Y-a+b.jsonl.gz");
    assertThat(stored("records"))
        .hasSize(1010)
        .allMatch(key -> key.matches("day/\\d{4}-a\\+b-\\d{4}.jsonl.gz"));
    succeed("distill -i s3://records/day -o all.csv");
    assertThat(records("all.csv")).isEqualTo(all);
    succeed("distill -i s3://records/d*/*-000?.jsonl.gz -o some.csv");
    assertThat(records("some.csv")).isEqualTo(all.subList(0, 9));
    assertThat(start("distill -i in.csv -o s3://absent/x.csv").await().err())
        .contains("NoSuchBucket", "0 records were acknowledged as written, and 1010 were not");
  }

  @Test
  void aKilledWriterLeavesNoObjectAndAKilledServerCostsNothing() throws Exception {
    String command = "distill -i - --telegram " + LINES + " -o s3://records/live.csv";
    Program killed = start(command);
    feed(killed, 0, 60_000);
    eventually(() -> assertThat(stored(".minio.sys/multipart")).isNotEmpty());
    killed.kill();
    assertThat(stored("records")).isEmpty();
    Program writer = start(command);
    feed(writer, 0, 60_000);
    eventually(() -> assertThat(stored(".minio.sys/multipart")).hasSize(2));
    minio.crash();
    feed(writer, 60_000, 61_000);
    writer.input().close();
    writer.awaitError("(trying again)");
    minio.start();
    assertThat(succeeded(writer).err()).contains("61000 read = 61000 written");
    succeed("distill -i s3://records/ -o all.csv");
    assertThat(values("all.csv", "n")).isEqualTo(numbers(61_000));
  }

  @Test
  void theFilterWritesThereAndCountsOnlyWholeObjects() throws Exception {
    Map<String, String> properties =
        Map.of(
            "aws.endpointUrl",
            "http://" + minio.address(),
            "aws.region",
            "us-east-1",
            "aws.accessKeyId",
            Server.S3_USER,
            "aws.secretAccessKey",
            Server.S3_PASSWORD,
            "aws.disableEc2Metadata",
            "true");
    properties.forEach(System::setProperty);
    Logger apache = Logger.getLogger("org.apache");
    apache.setLevel(Level.SEVERE);
    ending(() -> apache.setLevel(null));
    ending(() -> properties.keySet().forEach(System::clearProperty));
    for (int run = 0; run < 2; run++) {
      HrrsFilter filter = HrrsFilter.builder().output("s3://records/app.csv").enabled(true).build();
      Tomcat tomcat = new Tomcat();
      tomcat.setBaseDir(directory.resolve("tomcat").toString());
      tomcat.setPort(0);
      tomcat.getConnector().setProperty("address", "127.0.0.1");
      Context context = tomcat.addContext("", null);
      Tomcat.addServlet(context, "any", new DefaultServlet()).addMapping("/");
      context.addServletContainerInitializer(
          (classes, servlets) ->
              servlets.addFilter("hrrs", filter).addMappingForUrlPatterns(null, false, "/*"),
          null);
      tomcat.start();
      try {
        http("GET", "127.0.0.1:" + tomcat.getConnector().getLocalPort() + "/run" + run, "");
        await()
            .during(Duration.ofMillis(1500))
            .until(() -> filter.recorder().getQueue() == 1 && filter.recorder().getRecorded() == 0);
        assertThat(filter.recorder().flush()).isTrue();
        assertThat(filter.recorder().getRecorded()).isEqualTo(1);
      } finally {
        tomcat.stop();
        tomcat.destroy();
      }
    }
    assertThat(stored("records")).hasSize(2).contains("app.csv");
    succeed("distill -i s3://records/app* -o all.csv");
    assertThat(records("all.csv"))
        .extracting(HttpRequestRecord::uri)
        .containsExactly("/run0", "/run1");
  }

  @Test
  void gorsChunksGoOnFromTheLastIndex() throws Exception {
    Traffic.write(Records.write(directory.resolve("in.csv")), Traffic.records(0, 300));
    succeed("gor --input-file in.csv --output-file s3://records/logs/requests.gz");
    succeed(
        "gor --input-file in.csv --http-allow-url ^/7$ --output-file"
            + " s3://records/logs/requests.gz");
    assertThat(stored("records"))
        .containsExactly("logs/requests_0.gz", "logs/requests_1.gz", "logs/requests_2.gz");
    assertThat(
            succeed("gor --input-file s3://records/logs/requests_* --output-stdout")
                .out()
                .lines()
                .filter(line -> line.startsWith("GET /")))
        .hasSize(301);
  }
}
