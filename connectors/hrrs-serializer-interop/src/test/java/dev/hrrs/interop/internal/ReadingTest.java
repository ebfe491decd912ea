package dev.hrrs.interop.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

/** Reads files by their content, and keeps what is said of them. */
abstract class ReadingTest {
  @TempDir Path directory;
  final List<Skip> skips = new ArrayList<>();
  final ReasonCounts notes = new ReasonCounts();

  List<HttpRequestRecord> load(Path file, Map<String, String> settings) throws IOException {
    return Traffic.readAll(
        Records.read(
            List.of(file.toString()),
            ReadOptions.DEFAULTS
                .withSkipHandler(skips::add)
                .withNotes(notes::add)
                .withSettings(settings)));
  }

  List<HttpRequestRecord> load(Path file) throws IOException {
    return load(file, Map.of());
  }

  List<HttpRequestRecord> load(String text) throws IOException {
    return load(Files.writeString(directory.resolve("any name"), text));
  }
}
