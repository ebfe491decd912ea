package dev.hrrs.records;

import static dev.hrrs.records.Fixtures.load;
import static dev.hrrs.records.Fixtures.record;
import static dev.hrrs.records.Fixtures.records;
import static dev.hrrs.records.Fixtures.store;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordsLostException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendingTest {
  private static final WriteOptions APPEND = WriteOptions.DEFAULTS.withAppend(true);

  /** Each torn file is warned of. */
  private static final Logger LOG = Logger.getLogger("dev.hrrs.records");

  @TempDir Path directory;

  @BeforeAll
  static void quieten() {
    LOG.setLevel(Level.SEVERE);
  }

  @AfterAll
  static void restore() {
    LOG.setLevel(null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"log.csv", "log.csv.gz", "log.csv.zst"})
  void aFileTornAtAnyByteTakesMoreRecordsAndLosesNone(String name) throws IOException {
    Path file = directory.resolve(name);
    store(file, APPEND, records(2));
    int flushed = (int) Files.size(file);
    store(file, APPEND, records(3));
    byte[] whole = Files.readAllBytes(file);
    for (int length = flushed; length <= whole.length; length++) {
      Files.write(file, Arrays.copyOf(whole, length));
      List<String> before = load(file).ids();
      store(file, APPEND, List.of(record("next", 9)));
      Fixtures.Loaded after = load(file);
      assertThat(after.ids()).startsWith(before.toArray(String[]::new)).endsWith("next");
      assertThat(after.skips().size()).isLessThanOrEqualTo(1);
      if (name.endsWith(".gz")) {
        try (InputStream standard = new GZIPInputStream(Files.newInputStream(file))) {
          assertThat(new String(standard.readAllBytes(), UTF_8)).contains("next\t");
        }
      }
    }
    assertThat(directory.toFile().list()).containsExactly(name);
  }

  @Test
  void aFileThatIsNotWhatItsNameSaysIsLeftAlone() throws IOException {
    Path file = Files.writeString(directory.resolve("log.gz"), "plain\n");
    assertThatThrownBy(() -> store(file, APPEND, records(1))).hasMessageContaining("not gzip");
    assertThat(file).hasContent("plain");
  }

  @Test
  void itFollowsBothKindsOfLogrotate() throws IOException {
    Path file = directory.resolve("log.csv");
    try (HttpRequestRecordWriter writer = Records.write(file.toString(), APPEND)) {
      writer.write(record("a", 0));
      writer.flush();
      Path moved = Files.move(file, directory.resolve("log.csv.1"));
      writer.write(record("b", 1));
      writer.flush();
      assertThat(load(moved).ids()).containsExactly("a");
      assertThat(load(file).ids()).containsExactly("b");
      Files.write(file, new byte[0]);
      writer.write(record("c", 2));
    }
    assertThat(file).hasContent(Fixtures.lines(List.of(record("c", 2))));
  }

  @Test
  void aFullDiskCountsWhatItLostAndTheWriterRecovers() throws IOException {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Files.exists(Path.of("/dev/full")), "needs /dev/full");
    Path file = directory.resolve("log.csv");
    try (HttpRequestRecordWriter writer = Records.write(file.toString(), APPEND)) {
      Files.createSymbolicLink(file, Path.of("/dev/full"));
      writer.write(record("a", 0));
      writer.write(record("b", 1));
      assertThatThrownBy(writer::flush)
          .isInstanceOfSatisfying(
              RecordsLostException.class, lost -> assertThat(lost.count()).isEqualTo(2));
      Files.delete(file);
      writer.write(record("c", 2));
    }
    assertThat(load(file).ids()).containsExactly("c");
  }
}
