package dev.hrrs.servlet;

import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.records.Records;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Deploys a filter of the test's choosing in front of {@link ProbeServlet}. */
abstract class FilterTest {
  @TempDir Path directory;

  final MemoryOutput output = new MemoryOutput();
  HrrsFilter filter;
  Deployment server;

  HrrsFilterBuilder recording() {
    return HrrsFilter.builder().output(output).enabled(true);
  }

  void deploy(HrrsFilter chosen) throws Exception {
    deploy(Deployment.On.TOMCAT, chosen, Map.of());
  }

  void deploy(Deployment.On container, HrrsFilter chosen, Map<String, String> initParams)
      throws Exception {
    filter = chosen;
    server =
        container.start(
            directory,
            (classes, context) -> {
              Deployment.register(context, new ProbeServlet());
              Deployment.register(context, chosen, initParams);
            });
  }

  @AfterEach
  void undeploy() throws IOException {
    if (server != null) {
      server.close();
      server = null;
    }
  }

  void get(String... targets) throws IOException {
    for (String target : targets) {
      server.call("GET " + target, "");
    }
  }

  /** The URIs that were recorded, once every one of {@code requests} is accounted for. */
  List<String> recordedOf(int requests) {
    HrrsRecorder counters = filter.recorder();
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () ->
                counters.getRecorded()
                    + counters.getFiltered()
                    + counters.getDropped().values().stream().mapToLong(Long::longValue).sum(),
            total -> total == requests);
    return output.uris();
  }

  static List<HttpRequestRecord> load(Path file) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (HttpRequestRecordReader reader = Records.read(file)) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        records.add(record);
      }
    }
    return records;
  }
}
