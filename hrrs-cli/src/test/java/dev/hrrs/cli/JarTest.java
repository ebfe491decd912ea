package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jars in a directory that holds {@code in.csv}, with records r0, r1 and r2. */
abstract class JarTest {
  @TempDir Path directory;

  @BeforeEach
  void writeInput() throws IOException {
    store(
        "in.csv",
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    HttpRequestRecord.builder()
                        .id("r" + i)
                        .timestamp(Instant.ofEpochMilli(1_767_323_045_000L + 10L * i))
                        .group("g")
                        .method("GET")
                        .uri("/" + i)
                        .headers(Headers.of("Host", "shop.test"))
                        .build())
            .toList());
  }

  void store(String name, List<HttpRequestRecord> records) throws IOException {
    try (HttpRequestRecordWriter writer = Records.write(directory.resolve(name))) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
      }
    }
  }

  List<HttpRequestRecord> load(String name) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (HttpRequestRecordReader reader = Records.read(directory.resolve(name))) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        records.add(record);
      }
    }
    return records;
  }

  Path write(String name, String content) throws IOException {
    return Files.writeString(directory.resolve(name), content);
  }

  String read(String name) throws IOException {
    return Files.readString(directory.resolve(name));
  }

  /** The arguments are split at spaces. */
  Program start(String jar, String arguments) throws IOException {
    return Program.jar(directory, jar, (Object[]) arguments.split(" ", -1));
  }

  Program.Result run(String jar, String arguments) throws IOException, InterruptedException {
    return start(jar, arguments).await();
  }

  static void assertRefused(Program.Result result, String cause) {
    assertThat(result.err()).contains(cause).startsWith("hrrs: ").doesNotContain("Exception");
    assertThat(result.err().lines()).hasSizeBetween(1, 2);
    assertThat(result.out()).isEmpty();
    assertThat(result.code()).isEqualTo(2);
  }
}
