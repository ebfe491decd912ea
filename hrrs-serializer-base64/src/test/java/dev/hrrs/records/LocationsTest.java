package dev.hrrs.records;

import static dev.hrrs.records.Fixtures.load;
import static dev.hrrs.records.Fixtures.record;
import static dev.hrrs.records.Fixtures.records;
import static dev.hrrs.records.Fixtures.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Skip;
import dev.hrrs.records.spi.OutputProbe;
import dev.hrrs.streams.spi.TimeOrderedReader;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocationsTest {
  @TempDir Path directory;

  @Test
  void aFileAppearsOnlyWhenClosedAndForItsOwnerAlone() throws IOException {
    Path file = directory.resolve("out.csv.gz");
    try (HttpRequestRecordWriter writer = Records.write(file)) {
      writer.write(record("a", 0));
      writer.flush();
      assertThat(file).doesNotExist();
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    try (InputStream plain = new GZIPInputStream(Files.newInputStream(file))) {
      assertThat(plain).hasContent(Fixtures.lines(List.of(record("a", 0))));
    }
  }

  @Test
  void anAbortedOutputLeavesTheOlderFileAndNothingElse() throws IOException {
    Path file = Files.writeString(directory.resolve("out.csv"), "older");
    HttpRequestRecordWriter writer = Records.write(file);
    writer.write(record("a", 0));
    writer.flush();
    writer.abort();
    writer.close();
    assertThat(directory.toFile().list()).containsExactly("out.csv");
    assertThat(file).hasContent("older");
  }

  @Test
  void aRecordLargerThanABatchSurvivesGzip() throws IOException {
    byte[] noise = new byte[2 << 20];
    new Random(1).nextBytes(noise);
    List<HttpRequestRecord> records =
        List.of(
            record("a", 0),
            record("b", 1).toBuilder().payload(Payload.of(noise)).build(),
            record("c", 2));
    store(directory.resolve("big.gz"), WriteOptions.DEFAULTS, records);
    assertThat(load(directory.resolve("big.gz")).records()).isEqualTo(records);
  }

  @Test
  void fileUrisAreReadAsPeopleTypeThem() throws IOException {
    Path file = directory.resolve("a b+c.csv");
    store(file.toUri(), WriteOptions.DEFAULTS, records(1));
    for (String location :
        List.of("file:" + file, "file://" + file, "file://localhost" + file, file.toString())) {
      assertThat(load(location).ids()).containsExactly("r0");
    }
  }

  @Test
  void aThirdPartysStoreIsFoundByItsScheme() throws IOException {
    store("memory://one", WriteOptions.DEFAULTS, records(3));
    assertThat(load("memory://one").records()).isEqualTo(records(3));
    assertThatThrownBy(() -> load("other://one"))
        .hasMessageContaining("no store on the class path handles other://");
  }

  @Test
  void oneInputKeepsItsOrder() throws IOException {
    store(
        directory.resolve("one.csv"),
        WriteOptions.DEFAULTS,
        List.of(record("b", 2), record("a", 1)));
    assertThat(load(directory.resolve("one.csv")).ids()).containsExactly("b", "a");
  }

  @Test
  void globsAndDirectoriesAreMergedByTime() throws IOException {
    store(
        directory.resolve("x.csv"),
        WriteOptions.DEFAULTS,
        List.of(record("d", 4), record("a", 1), record("e", 500)));
    store(
        directory.resolve("y.csv.gz"),
        WriteOptions.DEFAULTS,
        List.of(record("b", 2), record("c", 3), record("f", 501)));
    Files.createFile(directory.resolve("empty.csv"));
    Files.writeString(directory.resolve("notes.txt"), "not records");
    assertThat(load(directory + "/*.csv*"))
        .extracting(Fixtures.Loaded::ids, Fixtures.Loaded::skips)
        .containsExactly(List.of("a", "b", "c", "d", "e", "f"), List.of());
    assertThat(load(directory + "/**/*.gz").ids()).containsExactly("b", "c", "f");
    assertThat(load(directory).skips())
        .extracting(Skip::place)
        .containsExactly(directory.resolve("notes.txt").toString());
    assertThatThrownBy(() -> load(directory + "/*.har"))
        .hasMessageEndingWith("*.har: no file matches");
  }

  @Test
  void thousandsOfOverlappingFilesHoldFewDescriptors() throws IOException {
    Path descriptors = Path.of("/proc/self/fd");
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Files.isDirectory(descriptors), "descriptors are counted through /proc");
    for (int i = 0; i < 2000; i++) {
      Files.writeString(
          directory.resolve(i + ".csv"),
          Fixtures.lines(List.of(record("a", 0), record("b", 100), record("c", 200))));
    }
    int before = descriptors.toFile().list().length;
    try (HttpRequestRecordReader reader = Records.read(directory)) {
      assertThat(reader.read()).isNotNull();
      assertThat(descriptors.toFile().list().length - before).isLessThan(50);
      assertThat(Fixtures.drain(reader))
          .hasSize(5999)
          .extracting(HttpRequestRecord::timestamp)
          .isSorted();
    }
  }

  @Test
  void aRecordLaterThanTheWindowGoesAtOnceAndIsCounted() throws IOException {
    TimeOrderedReader ordered =
        TimeOrderedReader.of(
            HttpRequestRecordReader.of(
                List.of(
                    record("b", 20),
                    record("a", 10),
                    record("c", 100),
                    record("late", 5),
                    record("d", 101))));
    assertThat(Fixtures.drain(ordered))
        .extracting(HttpRequestRecord::id)
        .containsExactly("a", "b", "late", "c", "d");
    assertThat(ordered.late()).isEqualTo(1);
  }

  @Test
  void aQuietPipeGivesItsRecordsAsTheyCome() throws Exception {
    Path pipe = Prerequisites.fifo(directory.resolve("pipe"));
    try (HttpRequestRecordReader reader = TimeOrderedReader.of(Records.read(pipe))) {
      assertThat(reader.awaitNext(Duration.ofMillis(10))).isFalse();
      try (HttpRequestRecordWriter writer = Records.write(pipe)) {
        writer.write(record("a", 0));
        writer.flush();
        assertThat(reader.read()).isEqualTo(record("a", 0));
      }
      assertThat(reader.read()).isNull();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 50, 3000})
  void aScoutChangesNothingInTheOrder(int disorder) throws IOException {
    Random random = new Random(disorder);
    List<HttpRequestRecord> records =
        IntStream.range(0, 5000)
            .mapToObj(
                i ->
                    Fixtures.record("r" + i, 0).toBuilder()
                        .timestamp(
                            Fixtures.START.plusMillis(
                                10L * (i - (i % 97 == 0 ? random.nextInt(disorder + 1) : 0))))
                        .build())
            .toList();
    Path file = directory.resolve("t.csv");
    Fixtures.store(file, WriteOptions.DEFAULTS, records);
    assertThat(Fixtures.drain(TimeOrderedReader.of(Records.read(file)).lookingAhead()))
        .isEqualTo(
            records.stream().sorted(Comparator.comparing(HttpRequestRecord::timestamp)).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost:28020", "10.0.0.1:80", "[::1]:80", ":28020"})
  void anAddressIsNotTakenForAFilesName(String output) {
    assertThatThrownBy(() -> Records.write(output)).hasMessageContaining("did you mean tcp://");
  }

  @Test
  void aProbeFindsWhatOnlyTheFirstRecordWouldAndLeavesNothing() throws IOException {
    WriteOptions append = WriteOptions.DEFAULTS.withAppend(true);

    OutputProbe.check(directory.resolve("a/b/%Y.csv").toString(), append);

    assertThat(directory).isEmptyDirectory();
    assertThatThrownBy(
            () -> OutputProbe.check(directory.resolve("x".repeat(300)).toString(), append))
        .hasMessageContaining("too long");
  }
}
