package dev.hrrs.distiller.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.http.internal.Message;
import dev.hrrs.interop.internal.GorMessage;
import dev.hrrs.rules.internal.select.Rewriting;
import org.jspecify.annotations.Nullable;

/**
 * Puts what a middleware sent back into the record that it came from, which keeps all that the
 * protocol has no place for.
 */
final class Echoes {
  private Echoes() {}

  static HttpRequestRecord merge(
      HttpRequestRecord record,
      GorMessage request,
      boolean withResponse,
      @Nullable GorMessage response) {
    HttpRequestRecord.Builder merged = record.toBuilder();
    Message http = request.http();
    if (!isSame(Message.request(record), http)) {
      // Middleware often changes a body and forgets its length.
      Payload body =
          record.payload().state() == Payload.State.CUT
              ? http.payload()
              : http.payload().withState(Payload.State.COMPLETE, 0);
      merged =
          Rewriting.withUri(record, http.head().target()).toBuilder()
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
              : isSame(Message.response(record, recorded), response.http())
                  ? recorded
                  : response.http().toResponse().withDuration(recorded.duration()));
    }
    return merged.build();
  }

  private static boolean isSame(Message original, Message echo) {
    try {
      byte[] sent = Message.join(original.toParts());
      return echo.equals(Message.parse(sent, 0, sent.length));
    } catch (RecordRejectedException neverSent) {
      return false;
    }
  }
}
