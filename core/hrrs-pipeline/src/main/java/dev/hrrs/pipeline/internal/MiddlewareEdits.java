package dev.hrrs.pipeline.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.rules.spi.RecordValues;
import org.jspecify.annotations.Nullable;

/**
 * Puts what a middleware sent back into the record that it came from, which keeps all that the
 * protocol has no place for.
 */
public final class MiddlewareEdits {
  private MiddlewareEdits() {}

  public static HttpRequestRecord merge(
      HttpRequestRecord record,
      GorMessage request,
      boolean withResponse,
      @Nullable GorMessage response) {
    HttpRequestRecord.Builder merged = record.toBuilder();
    HttpMessage http = request.http();
    if (!isSame(HttpMessage.request(record), http)) {
      // Middleware often changes a body and forgets its length.
      Payload body =
          record.payload().state() == Payload.State.CUT
              ? http.payload()
              : http.payload().withState(Payload.State.COMPLETE, 0);
      merged =
          RecordValues.withUri(record, http.head().target()).toBuilder()
              .method(http.head().method())
              .headers(
                  body.isComplete()
                      ? ContentCodings.withLengthOf(body, http.head().headers())
                      : http.head().headers())
              .payload(body)
              .trailers(http.trailers());
    }
    RecordedResponse recorded = record.response();
    if (withResponse && recorded != null) {
      merged.response(
          response == null
              ? null
              : isSame(HttpMessage.response(record, recorded), response.http())
                  ? recorded
                  : response.http().toResponse().withDuration(recorded.duration()));
    }
    return merged.build();
  }

  private static boolean isSame(HttpMessage original, HttpMessage echo) {
    try {
      byte[] sent = HttpMessage.join(original.toParts());
      return echo.equals(HttpMessage.parse(sent, 0, sent.length));
    } catch (RecordRejectedException neverSent) {
      return false;
    }
  }
}
