package dev.hrrs.streams.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import org.jspecify.annotations.Nullable;

/** Holds the records of text formats to the limit on message heads. */
public final class HeadLimit {
  private HeadLimit() {}

  /** Why the record is over the limit on heads, or null if it is not. */
  public static @Nullable String excess(HttpRequestRecord record, ReadOptions options) {
    RecordedResponse response = record.response();
    long size =
        Math.max(
            record.uri().length() + size(record.headers()),
            response == null ? 0 : size(response.headers()));
    return size > options.maxHeadBytes()
        ? "a message's head is over the limit of "
            + options.maxHeadBytes()
            + " bytes (max-head-size)"
        : null;
  }

  private static long size(Headers headers) {
    return headers.asList().stream()
        .mapToLong(header -> header.name().length() + header.value().length() + 4)
        .sum();
  }
}
