package dev.hrrs.interop.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStream;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendingTest extends ReadingTest {
  private static final WriteOptions APPEND = WriteOptions.DEFAULTS.withAppend(true);

  /** Each torn file is warned of. */
  private static final Logger LOG = Logger.getLogger("dev.hrrs.records");

  @BeforeAll
  static void quieten() {
    LOG.setLevel(Level.SEVERE);
  }

  @AfterAll
  static void restore() {
    LOG.setLevel(null);
  }

  private static void append(Path file, int from, int to) throws IOException {
    Traffic.write(
        Records.write(file.toString(), APPEND),
        Traffic.records(from, to).stream()
            .map(record -> record.toBuilder().method("PUT").payload(Payload.of("]}} Zoë")).build())
            .toList());
  }

  /** As tools that are not ours would read it. */
  private static byte[] plain(Path file) throws IOException {
    try (InputStream raw = Files.newInputStream(file);
        InputStream in =
            file.toString().endsWith(".gz")
                ? new GZIPInputStream(raw)
                : file.toString().endsWith(".zst") ? new ZstdInputStream(raw) : raw) {
      return in.readAllBytes();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"t.har", "t.har.gz", "t.har.zst", "t.gor", "t.gor.gz", "t.gor.zst", "t.jsonl.zst"})
  void aFileTornAtAnyByteBecomesValidAndKeepsItsWholeRecords(String name) throws IOException {
    Path file = directory.resolve(name);
    append(file, 0, 1);
    long first = Files.size(file);
    append(file, 1, 2);
    byte[] whole = Files.readAllBytes(file);

    for (int length = 0; length <= whole.length; length++) {
      Files.write(file, Arrays.copyOf(whole, length));
      append(file, 2, 3);
      skips.clear();
      List<HttpRequestRecord> records = load(file);

      assertThat(records.stream().map(HttpRequestRecord::id).toList().toString())
          .as("torn at %d of %d", length, whole.length)
          .matches(
              length == whole.length
                  ? "\\[r0, r1, r2]"
                  : length >= first ? "\\[r0, (r1, )?r2]" : "\\[(r0, )?r2]");
      assertThat(records)
          .as("a body is whole, or known to be cut")
          .allMatch(
              record ->
                  record.payload().equals(Payload.of("]}} Zoë"))
                      || record.payload().size() + record.payload().missingBytes() == 8);
      byte[] plain = plain(file);
      if (name.contains(".har")) {
        assertThat(JsonObject.parse(plain, 0, plain.length).has("log")).isTrue();
      }
      if (!name.contains(".jsonl")) {
        assertThat(skips).as("torn at %d", length).isEmpty();
      }
    }
    assertThat(directory.toFile().list()).containsExactly(name);
  }

  @Test
  void aHarFileIsWholeAfterEveryFlushAndKeepsWhatAnotherToolWrote() throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("t.har"),
            """
            {"log": {"version": "1.2", "entries": [
              {"startedDateTime": "2026-01-02T03:04:00Z", "_own": 1, "request": {"method": "GET", "url": "http://shop.test/old"}}
            ], "pages": [{"id": "page_1"}]}}
            """);

    try (HttpRequestRecordWriter writer = Records.write(file.toString(), APPEND)) {
      for (int i = 0; i < 2; i++) {
        writer.write(Traffic.record(i));
        writer.flush();
        assertThat(load(file)).hasSize(2 + i);
      }
    }

    assertThat(skips).isEmpty();
    assertThat(file).content().contains("page_1", "_own");
  }

  @Test
  void aFileOfAnotherFormatIsLeftAlone() throws IOException {
    String line = "{\"method\":\"GET\",\"uri\":\"/\"}\n";
    Path file = Files.writeString(directory.resolve("t.gor"), line);

    assertThatThrownBy(() -> append(file, 0, 1)).hasMessageContaining("holds jsonl");
    assertThat(file).hasContent(line);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5000})
  void compressedBodiesAreNotTakenForTheFilesOwnFrames(int torn) throws IOException {
    byte[] noise = new byte[200_000];
    new Random(1).nextBytes(noise);
    byte[] frame = Zstd.compress(noise);
    Path file = directory.resolve("t.gor.zst");
    append(file, 0, 1);
    Traffic.write(
        Records.write(file.toString(), APPEND),
        Stream.of(Zstd.compress(Arrays.copyOf(noise, 9000)), Arrays.copyOf(frame, 20_000))
            .map(
                body ->
                    Traffic.record(body.length).toBuilder()
                        .method("PUT")
                        .payload(Payload.of(body))
                        .build())
            .toList());
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - torn));

    append(file, 1, 301);

    assertThat(load(file)).hasSize(torn == 0 ? 303 : 301);
    assertThat(skips).isEmpty();
  }

  @Test
  void aCommaThatAnEditLeftIsNotDoubled() throws IOException {
    Path file = directory.resolve("t.har");
    append(file, 0, 2);
    Files.writeString(file, Files.readString(file).replaceFirst("(?m)^.*\"r1\".*\n", ""));

    append(file, 2, 3);

    assertThat(load(file)).extracting(HttpRequestRecord::id).containsExactly("r0", "r2");
  }
}
