package dev.hrrs.junit;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.rules.spi.RecordValues;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Parts a recording's requests into sessions, each in its order. Those that belong to none are one
 * more.
 */
final class Sessions {
  private final Map<String, String> joined = new HashMap<>();

  private Sessions() {}

  static List<List<HttpRequestRecord>> of(
      List<HttpRequestRecord> records, @Nullable SessionKey key) {
    Sessions sessions = new Sessions();
    for (HttpRequestRecord record : records) {
      // A login renews the cookie, and the session goes on.
      String sent = key == null ? RecordValues.sessionToken(record.headers()) : key.sentBy(record);
      String issued = nameOf(record, key);
      if (sent != null && issued != null) {
        sessions.join(sent, issued);
      }
    }
    return List.copyOf(
        records.stream()
            .collect(
                Collectors.groupingBy(
                    record -> sessions.first(requireNonNullElse(nameOf(record, key), "")),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values());
  }

  private static @Nullable String nameOf(HttpRequestRecord record, @Nullable SessionKey key) {
    if (key != null) {
      return key.of(record);
    }
    String issued = RecordValues.sessionToken(RecordValues.issuingHeaders(record));
    return issued != null ? issued : RecordValues.sessionToken(record);
  }

  private void join(String earlier, String later) {
    if (!first(earlier).equals(first(later))) {
      joined.put(first(later), first(earlier));
    }
  }

  private String first(String name) {
    String earliest = name;
    while (joined.containsKey(earliest)) {
      earliest = joined.get(earliest);
    }
    return earliest;
  }
}
