package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.Messages;
import org.jspecify.annotations.Nullable;

/** Makes the records of a replay's output. */
public final class LiveRecords {
  private LiveRecords() {}

  /**
   * The request as it went over the wire, with the target's host and prefix, and the live response.
   * Null if nothing went or came.
   */
  public static @Nullable HttpRequestRecord of(Call call, HostRewrite host) {
    HttpRequestRecord record = call.record();
    HttpRequestRecord outgoing = call.outgoing();
    RecordedResponse live = call.liveResponse();
    HttpRequestRecord.Builder sent =
        (record.kind() == RecordKind.HTTP
                ? WireRequest.of(outgoing, host).toRecord(outgoing)
                : outgoing)
            .toBuilder().id(call.id());
    if (!call.hasConnection()) {
      return sent.response(live).build();
    }
    sent.connection(call.unique(String.valueOf(record.connection())))
        .parent(record.parent() == null ? null : call.unique(record.parent()));
    if (Messages.isPush(record)) {
      return live == null || live.status() == Messages.NO_PUSH
          ? null
          : sent.payload(live.payload()).response(null).build();
    }
    return call.messageTurn().isRecorded()
        ? sent.response(record.kind() == RecordKind.WEBSOCKET ? null : live).build()
        : null;
  }
}
