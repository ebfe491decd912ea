package dev.hrrs.timeseries.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.FieldValues;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The document of a record: its figures and fields, or the columns that were chosen. */
final class RecordDocument {
  private RecordDocument() {}

  static Map<String, Object> of(HttpRequestRecord record, @Nullable ColumnSelection columns)
      throws RecordRejectedException {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("@timestamp", record.timestamp());
    if (columns != null) {
      columns.pickSome(record).forEach((name, value) -> document.put(name, searchable(value)));
    } else {
      document.put("id", record.id());
      document.putAll(ExchangeFigures.labels(record));
      document.putAll(ExchangeFigures.measures(record));
      Map<String, Object> fields = new LinkedHashMap<>(record.fields());
      fields.replaceAll((name, value) -> searchable(value));
      if (!fields.isEmpty()) {
        document.put("fields", fields);
      }
    }
    return document;
  }

  /**
   * A field has one type for good, and text that is not UTF-8 comes as bytes. So bytes are a string
   * too.
   */
  private static Object searchable(Object value) {
    return value instanceof List<?> items
        ? items.stream().map(RecordDocument::searchable).toList()
        : value instanceof Payload ? FieldValues.text(value) : value;
  }
}
