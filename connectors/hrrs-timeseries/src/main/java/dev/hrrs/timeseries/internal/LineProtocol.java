package dev.hrrs.timeseries.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.FieldValues;
import dev.hrrs.streams.spi.LruMap;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spells records as InfluxDB's points. What the protocol cannot keep as data is rejected. */
final class LineProtocol {
  /** A backslash has no escape of its own outside a string, and a line break has none at all. */
  private static final Pattern UNSPEAKABLE =
      Pattern.compile("[\\x00\\n\\r]|\\\\(?=[\\\\, =\"]|\\z)");

  private static final Pattern SPECIAL = Pattern.compile("[, =]");
  private static final long LARGEST_EXACT_FLOAT = 1L << 53;
  private static final int REMEMBERED_POINTS = 20_000;

  private final String measurement;
  private final @Nullable ColumnSelection tags;
  private final @Nullable ColumnSelection columns;

  /**
   * Two points of one series at one time would be one, so the later ones are a nanosecond apart.
   */
  private final Map<String, Integer> seen = new LruMap<>(REMEMBERED_POINTS);

  LineProtocol(StoreAddress address) {
    String name = requireNonNullElse(address.text("measurement"), "hrrs");
    if (name.isBlank() || name.matches("(?s)[#\\s].*") || UNSPEAKABLE.matcher(name).find()) {
      throw address.invalid(
          "--measurement " + Text.quote(name) + " cannot be spelt in line protocol");
    }
    measurement = name.replaceAll("[, ]", "\\\\$0");
    String tagged = address.text("tags");
    String picked = address.text("columns");
    tags = tagged == null ? null : new ColumnSelection("tags", tagged);
    columns = picked == null ? null : new ColumnSelection("columns", picked);
  }

  String of(HttpRequestRecord record) throws RecordRejectedException {
    boolean figures = columns == null && ExchangeFigures.applyTo(record);
    Map<String, Object> labels = new TreeMap<>(figures ? ExchangeFigures.labels(record) : Map.of());
    Map<String, Object> values =
        columns != null ? columns.pickSome(record) : new LinkedHashMap<>(record.fields());
    if (tags != null) {
      labels.putAll(tags.pick(record));
      if (columns == null) {
        tags.fields().forEach(values::remove);
      }
    }
    StringBuilder line = new StringBuilder(measurement);
    for (Map.Entry<String, Object> label : labels.entrySet()) {
      String text =
          label.getValue() instanceof List
              ? FieldJson.text(label.getValue())
              : FieldValues.text(label.getValue());
      if (!text.isEmpty()) {
        line.append(',')
            .append(key(label.getKey()))
            .append('=')
            .append(escaped(text, "the tag " + Text.quote(label.getKey())));
      }
    }
    long nanos = nanosOf(record, line);
    line.append(' ');
    int start = line.length();
    if (figures) {
      ExchangeFigures.measures(record)
          .forEach(
              (name, value) -> {
                values.remove(name);
                line.append(name)
                    .append('=')
                    .append(value)
                    .append(value instanceof Long ? "i," : ",");
              });
    }
    for (Map.Entry<String, Object> field : values.entrySet()) {
      List<?> items = FieldValues.items(field.getValue());
      for (int i = 0; i < items.size(); i++) {
        line.append(key(field.getKey() + (field.getValue() instanceof List ? "_" + i : "")))
            .append('=')
            .append(value(items.get(i)))
            .append(',');
      }
    }
    if (line.length() == start) {
      throw new RecordRejectedException("it has only tags, and a point needs a field");
    }
    line.setCharAt(line.length() - 1, ' ');
    return line.append(nanos).toString();
  }

  private long nanosOf(HttpRequestRecord record, CharSequence series)
      throws RecordRejectedException {
    try {
      long nanos = Duration.between(Instant.EPOCH, record.timestamp()).toNanos();
      return nanos + seen.merge(nanos + " " + series, 1, Integer::sum) - 1;
    } catch (ArithmeticException beyond) {
      throw new RecordRejectedException("its time is beyond what InfluxDB holds");
    }
  }

  /**
   * A field has one type for good, and a reading of 2 may follow one of 1.5. So a number is a float
   * unless that would round it.
   */
  private static String value(Object value) throws RecordRejectedException {
    if (value instanceof Long number) {
      return number + (number > LARGEST_EXACT_FLOAT || number < -LARGEST_EXACT_FLOAT ? "i" : "");
    }
    if (value instanceof BigDecimal number && number.scale() == 0) {
      throw new RecordRejectedException(
          "it has a whole number beyond 63 bits, which InfluxDB would round");
    }
    String text = FieldValues.text(value);
    return value instanceof BigDecimal || value instanceof Boolean
        ? text
        : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String key(String name) throws RecordRejectedException {
    // The server would drop such a field from its point, and say nothing.
    if (name.isEmpty() || name.equals("time") || name.startsWith("\t") || name.indexOf('"') >= 0) {
      throw new RecordRejectedException(
          "InfluxDB takes no tag or field named "
              + Text.quote(name)
              + "; rename it with --columns");
    }
    return escaped(name, "the name " + Text.quote(name));
  }

  private static String escaped(String text, String what) throws RecordRejectedException {
    if (UNSPEAKABLE.matcher(text).find()) {
      throw new RecordRejectedException(
          what + " has a line break or a backslash that line protocol cannot spell");
    }
    return SPECIAL.matcher(text).replaceAll("\\\\$0");
  }
}
