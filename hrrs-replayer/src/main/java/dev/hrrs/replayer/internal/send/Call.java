package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.Footprint;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One record on its way to one target, and the measurements taken on that way. */
public final class Call {
  private static final int OVERHEAD_BYTES = 256;

  /** When a call should be sent, and how late the feeder was in releasing it. */
  public record Turn(long dueNanos, long lagNanos) {}

  /**
   * Where a call stands in a replay.
   *
   * @param sequence counts the records that were released
   * @param run counts the copies and targets that get this record; the first stands for it in the
   *     accounting
   */
  public record Position(long sequence, int pass, int run, int target) {}

  /** How much of the live response is wanted. */
  public enum Keep {
    NOTHING,
    HEAD,
    BODY
  }

  private final HttpRequestRecord record;
  private final Position position;
  private final @Nullable Turn turn;
  private final long requestFootprint;
  private HttpRequestRecord outgoing;
  private boolean dropped;
  private long moreLagNanos;
  private Keep keep = Keep.NOTHING;
  private Consumer<Call> onFinished = call -> {};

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

  @Nullable RecordedResponse live;

  /** {@code otherBytes} is the heap that is held on its behalf, besides its record. */
  public Call(HttpRequestRecord record, Position position, @Nullable Turn turn, long otherBytes) {
    this.record = record;
    this.outgoing = record;
    this.position = position;
    this.turn = turn;
    this.requestFootprint = OVERHEAD_BYTES + Footprint.of(record) + otherBytes;
  }

  public HttpRequestRecord record() {
    return record;
  }

  /** The request that is sent. */
  public HttpRequestRecord outgoing() {
    return outgoing;
  }

  public void rewrite(HttpRequestRecord changed) {
    outgoing = changed;
  }

  public Position position() {
    return position;
  }

  /** The record's id, made unique where the record is sent more than once. */
  public String id() {
    return record.id()
        + (position.pass() == 1 && position.run() == 0
            ? ""
            : "-" + position.pass() + "-" + (position.run() + 1));
  }

  /** Ends it without sending it. */
  public void drop() {
    dropped = true;
    finish();
  }

  public boolean isDropped() {
    return dropped;
  }

  /** Counts time that was spent on it before sending as our own lag. */
  public void addLag(long nanos) {
    moreLagNanos += nanos;
  }

  public boolean standsForRecord() {
    return position.run() == 0;
  }

  public void keep(Keep wanted) {
    keep = wanted.compareTo(keep) > 0 ? wanted : keep;
  }

  Keep kept() {
    return keep;
  }

  public void whenFinished(Consumer<Call> handler) {
    onFinished = handler;
  }

  /** Runs ahead of what was given to {@link #whenFinished}. */
  public void firstWhenFinished(Consumer<Call> handler) {
    onFinished = handler.andThen(onFinished);
  }

  void finish() {
    onFinished.accept(this);
  }

  /**
   * The answer to the request itself, before any redirect; null if none came or none was to be
   * kept.
   */
  public @Nullable RecordedResponse liveResponse() {
    return live;
  }

  public long overdueNanos() {
    return turn == null ? 0 : System.nanoTime() - turn.dueNanos();
  }

  public boolean isScheduled() {
    return turn != null;
  }

  public long requestFootprint() {
    return requestFootprint;
  }

  public long footprint() {
    return requestFootprint
        + (live == null ? 0 : Footprint.of(live.headers()) + live.payload().size());
  }

  public Sample toSample(String route, String target, long epochMicrosAtZero) {
    // The time that a request spends with our I/O thread before it is written is not the target's.
    long written = sentNanos + handOverNanos;
    RecordedResponse recorded = record.response();
    Duration recordedDuration = recorded == null ? null : recorded.duration();
    // A recorded redirect that came again and was followed is no mismatch.
    int recordedStatus =
        recorded == null
            ? 0
            : recorded.status() == firstStatus
                    && RedirectRules.isRedirect(firstStatus)
                    && failure == null
                ? status
                : Grpc.status(recorded);
    return new Sample(
        record.group(),
        route,
        target,
        epochMicrosAtZero + written / 1000,
        turn != null,
        turn == null ? 0 : Math.max(0, written - turn.dueNanos()) / 1000,
        turn == null ? 0 : Math.max(0, turn.lagNanos() + moreLagNanos + handOverNanos) / 1000,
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
