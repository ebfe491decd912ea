package dev.hrrs.junit;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.records.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A recording's requests, each with the answer that is expected: the recorded one, or the one that
 * was accepted since. The recording itself never changes, since the stubs answer from it.
 */
final class Expectations {
  final Path acceptedFile;
  private final Map<String, HttpRequestRecord> accepted = new LinkedHashMap<>();
  private final List<HttpRequestRecord> recorded;

  Expectations(String recording) throws IOException {
    acceptedFile = Path.of(recording.replaceFirst("(\\.\\w+)?(\\.gz|\\.zst)?$", ".accepted.jsonl"));
    recorded =
        read(recording).stream()
            .filter(record -> record.direction() == null && record.kind() == RecordKind.HTTP)
            .sorted(Comparator.comparing(HttpRequestRecord::timestamp))
            .toList();
    if (Files.exists(acceptedFile)) {
      read(acceptedFile.toString()).forEach(record -> accepted.put(record.id(), record));
    }
  }

  /** A damaged line would be a request that is not tested. */
  private static List<HttpRequestRecord> read(String location) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (HttpRequestRecordReader reader =
        Records.read(List.of(location), ReadOptions.DEFAULTS.withSkipHandler(SkipHandler.STRICT))) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        records.add(record);
      }
    }
    return records;
  }

  List<HttpRequestRecord> recorded() {
    return recorded;
  }

  synchronized List<HttpRequestRecord> expectedOf(List<HttpRequestRecord> session) {
    return session.stream().map(record -> accepted.getOrDefault(record.id(), record)).toList();
  }

  /**
   * A whole session at once, since its later requests carry the cookies and ids of its earlier
   * answers.
   */
  synchronized void accept(List<HttpRequestRecord> session) throws IOException {
    session.forEach(record -> accepted.put(record.id(), record));
    try (HttpRequestRecordWriter writer = Records.write(acceptedFile)) {
      for (HttpRequestRecord record : recorded) {
        if (accepted.containsKey(record.id())) {
          writer.write(accepted.get(record.id()));
        }
      }
    }
  }
}
