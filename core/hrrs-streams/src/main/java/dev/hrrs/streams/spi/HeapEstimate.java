package dev.hrrs.streams.spi;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import java.util.List;
import java.util.Map;

/** Estimates the heap that a record holds, for queues that are bounded in bytes. */
public final class HeapEstimate {
  private static final int RECORD_OVERHEAD = 400;
  private static final int HEADER_OVERHEAD = 112;

  private HeapEstimate() {}

  public static long of(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    return (long) RECORD_OVERHEAD
        + record.uri().length()
        + record.group().length()
        + of(record.headers())
        + record.payload().size()
        + ofFields(record.fields())
        + (response == null ? 0 : of(response.headers()) + response.payload().size());
  }

  public static long of(Headers headers) {
    long bytes = 0;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      bytes += HEADER_OVERHEAD + header.name().length() + header.value().length();
    }
    return bytes;
  }

  private static long ofFields(Map<String, Object> fields) {
    long bytes = 0;
    for (Object value : fields.values()) {
      bytes += ofValue(value);
    }
    return bytes;
  }

  private static long ofValue(Object value) {
    return HEADER_OVERHEAD
        + (value instanceof String text
            ? text.length()
            : value instanceof Payload bytes
                ? bytes.size()
                : value instanceof List<?> items
                    ? items.stream().mapToLong(HeapEstimate::ofValue).sum()
                    : 0);
  }
}
