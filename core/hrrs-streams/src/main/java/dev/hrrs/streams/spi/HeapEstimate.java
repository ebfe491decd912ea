package dev.hrrs.streams.spi;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;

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
}
