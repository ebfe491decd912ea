package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The fields that {@code --columns} picks for a store, and their names there. */
public final class ColumnSelection {
  /** By column. */
  private final Map<String, String> sources = new LinkedHashMap<>();

  private final Set<String> missed = new HashSet<>();
  private final String flag;

  /** Reads {@code uptime,loadavg->load}. */
  public ColumnSelection(String flag, String text) {
    this.flag = flag;
    for (String item : FieldValues.names(flag, text)) {
      String[] sides = item.split("\\s*->\\s*", -1);
      if (sides.length > 2 || sides[0].isEmpty() || sides[sides.length - 1].isEmpty()) {
        throw new IllegalArgumentException(
            "--" + flag + ": " + Text.quote(item) + " is not FIELD or FIELD->NAME");
      }
      if (sources.put(sides[sides.length - 1], sides[0]) != null) {
        throw new IllegalArgumentException(
            "--" + flag + " has " + Text.quote(sides[sides.length - 1]) + " twice");
      }
    }
  }

  public List<String> columns() {
    return List.copyOf(sources.keySet());
  }

  public List<String> fields() {
    return List.copyOf(sources.values());
  }

  /** The values that the record has, by column. {@code timestamp} gives an Instant. */
  public Map<String, Object> pick(HttpRequestRecord record) {
    Map<String, Object> values = new LinkedHashMap<>();
    sources.forEach(
        (column, field) -> {
          Object value =
              record.fields().containsKey(field)
                  ? record.fields().get(field)
                  : attribute(record, field);
          if (value != null) {
            values.put(column, value);
          } else if (missed.add(field)) {
            System.getLogger("dev.hrrs.records")
                .log(
                    System.Logger.Level.WARNING,
                    "--"
                        + flag
                        + ": record "
                        + Text.quote(record.id())
                        + " has no field "
                        + Text.quote(field)
                        + ", which is left empty wherever it is missing");
          }
        });
    return values;
  }

  /** As {@link #pick}, but a record with nothing to store is rejected. */
  public Map<String, Object> pickSome(HttpRequestRecord record) throws RecordRejectedException {
    Map<String, Object> values = pick(record);
    if (values.isEmpty()) {
      throw new RecordRejectedException("it has none of the fields " + String.join(", ", fields()));
    }
    return values;
  }

  private static @Nullable Object attribute(HttpRequestRecord record, String name) {
    RecordedResponse response = record.response();
    return switch (name) {
      case "id" -> record.id();
      case "timestamp" -> record.timestamp();
      case "group" -> record.group();
      case "method" -> record.method();
      case "uri" -> record.uri();
      case "topic" -> Messages.topicOf(record);
      case "client" -> record.client();
      case "body" ->
          record.payload().isComplete()
              ? FieldValues.textOrBytes(record.payload().bytes(), 0, record.payload().size())
              : null;
      case "status" -> response == null ? null : (Object) (long) response.status();
      default -> null;
    };
  }
}
