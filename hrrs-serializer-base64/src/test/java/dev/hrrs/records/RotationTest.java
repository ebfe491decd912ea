package dev.hrrs.records;

import static dev.hrrs.records.Fixtures.load;
import static dev.hrrs.records.Fixtures.record;
import static dev.hrrs.records.Fixtures.records;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RotationTest {
  @TempDir Path directory;

  private void store(String name, Rotation rotation, List<HttpRequestRecord> records)
      throws IOException {
    Fixtures.store(directory.resolve(name), WriteOptions.DEFAULTS.withRotation(rotation), records);
  }

  private List<String> names() throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files
          .filter(Files::isRegularFile)
          .map(file -> directory.relativize(file).toString())
          .sorted()
          .toList();
    }
  }

  @Test
  void byCountAnIndexIsAddedAndARestartGoesOnFromIt() throws IOException {
    store("t.csv.gz", Rotation.NONE.withCount(2), records(3));
    store("t.csv.gz", Rotation.NONE.withCount(2), List.of(record("later", 9)));
    assertThat(names()).containsExactly("t-0001.csv.gz", "t-0002.csv.gz", "t-0003.csv.gz");
    assertThat(load(directory).ids()).containsExactly("r0", "r1", "r2", "later");
  }

  @ParameterizedTest
  @ValueSource(strings = {"t_%i.csv", "t_%i.csv.gz"})
  void bySizeAFileEndsWithTheRecordThatFillsIt(String name) throws IOException {
    store(name, Rotation.NONE.withSize(2000), records(400));
    List<String> names = names();
    assertThat(names.subList(0, names.size() - 1))
        .isNotEmpty()
        .allSatisfy(
            file -> assertThat(Files.size(directory.resolve(file))).isBetween(2000L, 2150L));
    assertThat(load(directory).records()).isEqualTo(records(400));
  }

  @Test
  void aTimeInTheNameRotatesAndALateRecordDoesNotTurnItBack() throws IOException {
    store(
        "%Y/%m-%d/%H%M 100%%.csv",
        Rotation.NONE, List.of(record("a", 0), record("b", 60), record("late", 1)));
    assertThat(names()).containsExactly("2026/01-02/0304 100%.csv", "2026/01-02/0305 100%.csv");
    assertThat(load(directory.resolve(names().get(1))).ids()).containsExactly("b", "late");
  }

  @Test
  void anIntervalDecidesAndTheNameOnlyTellsTheStart() throws IOException {
    store("%M%S.csv", Rotation.NONE.withInterval(Duration.ofSeconds(10)), records(16));
    assertThat(names()).containsExactly("0405-0001.csv", "0410-0002.csv", "0420-0003.csv");
  }

  @Test
  void theCapRemovesOnlyOurOwnOldestFiles() throws IOException {
    Files.writeString(directory.resolve("t-0001.csv"), "a stranger with our name\n".repeat(100));
    Files.writeString(directory.resolve("t-keep.csv"), Fixtures.lines(records(50)));
    long threeFiles = 3L * Fixtures.lines(records(2)).length();
    store("t.csv", Rotation.NONE.withCount(2), records(4));
    store("t.csv", Rotation.NONE.withCount(2).withMaxTotalSize(threeFiles), records(6));
    assertThat(names())
        .containsExactly("t-0001.csv", "t-0004.csv", "t-0005.csv", "t-0006.csv", "t-keep.csv");
  }

  @Test
  void aCapWithoutRotationIsRefused() {
    assertThatThrownBy(() -> store("t.csv", Rotation.NONE.withMaxTotalSize(10), records(1)))
        .hasMessageContaining("max-total-size needs rotation");
  }

  @Test
  void theCapSparesAFileWhoseNameHasComeRoundAgain() throws IOException {
    List<HttpRequestRecord> records =
        List.of(record("a", 0), record("b", 1), record("c", 60), record("d", 60));
    store(
        "%S.csv",
        Rotation.NONE.withMaxTotalSize(Fixtures.lines(records.subList(0, 3)).length() - 1),
        records);
    assertThat(load(directory).ids()).containsExactly("a", "c", "d");
  }
}
