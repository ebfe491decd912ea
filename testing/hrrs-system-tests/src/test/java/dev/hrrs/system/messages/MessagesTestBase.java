package dev.hrrs.system.messages;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar in a directory of the test's own. */
abstract class MessagesTestBase {
  @TempDir Path directory;

  private final List<Program> started = new ArrayList<>();

  /** A proxy that is listening. */
  record Listening(Program program, int port) {
    Program.Result stop() throws Exception {
      program.terminate();
      return program.await();
    }
  }

  @AfterEach
  void endPrograms() throws IOException {
    for (Program program : started) {
      program.close();
    }
  }

  /** {@code words} has spaces between its arguments, and each of {@code more} is one. */
  Program start(String words, Object... more) throws IOException {
    started.add(
        Program.jar(
            directory,
            "hrrs",
            Stream.concat(Arrays.stream(words.split(" ", -1)), Arrays.stream(more)).toArray()));
    return started.get(started.size() - 1);
  }

  Program.Result hrrs(String words, Object... more) throws Exception {
    return start(words, more).await();
  }

  Listening proxy(String words, Object... more) throws Exception {
    Program program = start("proxy --listen 0 " + words, more);
    return new Listening(program, Integer.parseInt(program.awaitError("listening on port (\\d+)")));
  }

  /** Skips the test without the right to capture. */
  Program capture(String words) throws Exception {
    assumeTrue("root".equals(System.getProperty("user.name")), "capturing needs root");
    Prerequisites.program("tcpdump");
    Program program = start("capture " + words);
    program.awaitError("(listening on)");
    return program;
  }

  List<HttpRequestRecord> records(String file) throws IOException {
    return Traffic.readAll(Records.read(directory.resolve(file).toString())).stream()
        .sorted(Comparator.comparing(HttpRequestRecord::timestamp))
        .toList();
  }

  /** Every header and body of a recording, one char to a byte. */
  String allBytes(String file) throws IOException {
    return records(file).stream()
        .map(
            record ->
                record.group()
                    + record.headers().asList()
                    + octets(record.payload())
                    + (record.response() == null ? "" : octets(record.response().payload())))
        .collect(Collectors.joining("\n"));
  }

  static String octets(Payload payload) {
    return new String(payload.bytes(), ISO_8859_1);
  }

  JsonObject json(String file) throws IOException {
    byte[] bytes = Files.readAllBytes(directory.resolve(file));
    return JsonObject.parse(bytes, 0, bytes.length);
  }

  /** Replays, and checks that there was no error and no mismatch. */
  JsonObject replay(String words, Object... more) throws Exception {
    Program.Result result = hrrs("replay --summary summary.json " + words, more);
    assertThat(result.code()).as(result.toString()).isZero();
    JsonObject summary = json("summary.json");
    assertThat(summary.number("mismatches")).as(result.toString()).isZero();
    assertThat(summary.object("failures").names()).as(result.toString()).isEmpty();
    return summary;
  }

  /** Each as its group, its path and its kind. */
  List<String> findings(String file) throws IOException {
    return json(file).list("findings").stream()
        .map(JsonObject.class::cast)
        .map(
            finding ->
                finding.text("group") + " | " + finding.text("path") + " | " + finding.text("kind"))
        .toList();
  }
}
