package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.replayer.Sample;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The times and sizes of a call. Its slot writes them, and they are read once it has finished. */
final class CallMeasurements {

  long sentNanos;
  long endNanos;

  /** Time before sending that was our own doing, besides the feeder's. */
  long lagNanos;

  int connection;
  int inFlight;
  private long connectNanos;
  private long firstByteNanos;
  private long bytesSent;
  private long bytesReceived;

  /** Of a message's push, which the record itself does not have. */
  @Nullable Duration recordedDuration;

  void connected(long nanos) {
    connectNanos = nanos - sentNanos;
  }

  void addMessage(long sent, Payload received, long firstNanos, long lastNanos) {
    bytesSent += sent;
    bytesReceived += received.size() + received.missingBytes();
    firstByteNanos = firstNanos;
    endNanos = lastNanos;
  }

  void add(Hop ended) {
    // A new connection is ready when its handshake is done, which is when the request goes out.
    connectNanos +=
        (ended.writtenNanos == 0 ? ended.endNanos : ended.writtenNanos) - ended.startNanos;
    firstByteNanos = firstByteNanos == 0 ? ended.firstByteNanos : firstByteNanos;
    bytesSent += ended.bytesSent();
    bytesReceived += ended.bytesReceived;
    endNanos = ended.endNanos;
  }

  Sample toSample(Call call, String route, String request, String target, long epochMicrosAtZero) {
    Call.Turn turn = call.turn;
    RecordedResponse recorded = call.record().response();
    Duration took = recorded == null || call.isStream() ? recordedDuration : recorded.duration();
    return new Sample(
        call.record().group(),
        route,
        target,
        epochMicrosAtZero + sentNanos / 1000,
        turn != null,
        turn == null ? 0 : Math.max(0, sentNanos - turn.dueNanos()) / 1000,
        turn == null ? 0 : Math.max(0, turn.lagNanos() + lagNanos) / 1000,
        connectNanos / 1000,
        firstByteNanos == 0 ? 0 : (firstByteNanos - sentNanos) / 1000,
        (endNanos - sentNanos) / 1000,
        call.failure == null ? call.status : 0,
        call.failure,
        bytesSent,
        bytesReceived,
        connection,
        inFlight,
        call.recordedStatus(),
        took == null ? -1 : TimeUnit.MICROSECONDS.convert(took),
        request,
        call.misdirected);
  }
}
