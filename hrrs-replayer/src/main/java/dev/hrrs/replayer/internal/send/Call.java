package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.Footprint;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One record on its way to one target, and the measurements taken on that way. */
public final class Call {
  private static final int OVERHEAD_BYTES = 256;

  /** When a call should be sent, and how late the feeder was in releasing it. */
  public record Turn(long dueNanos, long lagNanos) {}

  private final HttpRequestRecord record;
  private final int target;
  private final boolean standsForRecord;
  private final @Nullable Turn turn;
  private final long requestFootprint;

  // Written by whichever thread holds the connection's lock, and read once the call has finished.
  long sentNanos;
  long handOverNanos;
  long connectNanos;
  long firstByteNanos;
  long endNanos;
  long bytesSent;
  long bytesReceived;
  int connection;
  int inFlight;
  int status;
  int firstStatus;
  @Nullable Failure failure;

  /** Of the calls made from one record, one {@code standsForRecord} in the accounting. */
  public Call(HttpRequestRecord record, int target, boolean standsForRecord, @Nullable Turn turn) {
    this.record = record;
    this.target = target;
    this.standsForRecord = standsForRecord;
    this.turn = turn;
    this.requestFootprint = OVERHEAD_BYTES + Footprint.of(record);
  }

  public HttpRequestRecord record() {
    return record;
  }

  public int target() {
    return target;
  }

  public boolean standsForRecord() {
    return standsForRecord;
  }

  public boolean isScheduled() {
    return turn != null;
  }

  public long requestFootprint() {
    return requestFootprint;
  }

  public long footprint() {
    return requestFootprint;
  }

  public Sample toSample(String route, long epochMicrosAtZero) {
    // The time that a request spends with our I/O thread before it is written is not the target's.
    long written = sentNanos + handOverNanos;
    RecordedResponse recorded = record.response();
    Duration recordedDuration = recorded == null ? null : recorded.duration();
    // A recorded redirect that came again and was followed is no mismatch.
    int recordedStatus =
        recorded == null
            ? 0
            : recorded.status() == firstStatus && failure == null ? status : recorded.status();
    return new Sample(
        record.group(),
        route,
        epochMicrosAtZero + written / 1000,
        turn != null,
        turn == null ? 0 : Math.max(0, written - turn.dueNanos()) / 1000,
        turn == null ? 0 : Math.max(0, turn.lagNanos() + handOverNanos) / 1000,
        connectNanos / 1000,
        firstByteNanos == 0 ? 0 : (firstByteNanos - written) / 1000,
        (endNanos - written) / 1000,
        failure == null ? status : 0,
        failure,
        bytesSent,
        bytesReceived,
        connection,
        inFlight,
        recordedStatus,
        recordedDuration == null ? -1 : TimeUnit.MICROSECONDS.convert(recordedDuration));
  }
}
