package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.Messages;
import java.util.concurrent.CompletableFuture;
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

  /** Hears the events of a stream, after its call has finished. */
  public interface EventListener {
    void event(String text);

    boolean wantsMore();

    void ended();
  }

  /** A client's cookies, which each response may set and each followed redirect takes along. */
  public interface RedirectCookies {
    void store(String path, Headers response);

    Headers addToRedirect(Headers request, String path);

    /** Gives the cookies that a request has their present values, and adds none. */
    Headers renew(Headers request, String path);
  }

  private final HttpRequestRecord record;
  private final Position position;
  final @Nullable Turn turn;
  private final long requestFootprint;
  private HttpRequestRecord outgoing;
  private boolean dropped;
  private @Nullable Skip skipped;
  boolean misdirected;
  private boolean compared;
  private @Nullable EventListener eventListener;
  private @Nullable CompletableFuture<Void> streamEnd;
  @Nullable RedirectCookies cookies;
  private @Nullable Consumer<Call> onRepeated;
  private int statusToRepeat = -1;
  @Nullable LiveConnection connection;
  private @Nullable MessageTurn messageTurn;
  private @Nullable CompletableFuture<Void> measuringEnd;

  private Keep keep = Keep.NOTHING;
  private Consumer<Call> onFinished = call -> {};

  // Written by its slot, and read once the call has finished.
  final CallMeasurements measured = new CallMeasurements();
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
    this.requestFootprint = OVERHEAD_BYTES + HeapEstimate.of(record) + otherBytes;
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
    return unique(record.id());
  }

  /** A name of the recording's, made unique in the same way. */
  String unique(String name) {
    return name
        + (position.pass() == 1 && position.run() == 0
            ? ""
            : "-" + position.pass() + "-" + (position.run() + 1));
  }

  /** It is a message, or opens the WebSocket that later ones use. */
  public void goOver(LiveConnection live, MessageTurn turn) {
    connection = live;
    messageTurn = turn;
  }

  boolean hasConnection() {
    return messageTurn != null;
  }

  MessageTurn messageTurn() {
    return requireNonNull(messageTurn);
  }

  /** Whether it sends nothing, as a push or the end of a connection. It then gives no sample. */
  public boolean isAwaited() {
    return messageTurn != null && (Messages.isPush(record) || Messages.isEndMark(record));
  }

  /** Its sample is not whole when it finishes. */
  void goOnMeasuring() {
    measuringEnd = new CompletableFuture<>();
  }

  void endMeasuring() {
    requireNonNull(measuringEnd).complete(null);
  }

  /** Ends it without sending it. */
  public void drop() {
    dropped = true;
    finish();
  }

  /** Ends it without sending it, since sending it could do harm. */
  public void skip(Skip why) {
    skipped = why;
    failure = new Failure("not sent", why.detail());
    measured.sentNanos = System.nanoTime();
    measured.endNanos = measured.sentNanos;
    finish();
  }

  public @Nullable Skip skipped() {
    return skipped;
  }

  public void followRedirectsWith(@Nullable RedirectCookies jar) {
    cookies = jar;
  }

  public void listenToEvents(EventListener listener) {
    eventListener = listener;
  }

  @Nullable EventListener eventListener() {
    return eventListener;
  }

  /** Its answer will be compared with another target's. */
  public void markCompared() {
    compared = true;
  }

  public boolean isCompared() {
    return compared;
  }

  public boolean isStream() {
    return streamEnd != null;
  }

  /** {@code learner} gets each repeat that was answered with the same status. */
  public void whenRepeated(Consumer<Call> learner) {
    onRepeated = learner;
  }

  /** The same request again, with its cookies as they are by now. */
  public Call repeat() {
    Call again = new Call(record, position, null, 0);
    again.outgoing =
        cookies == null
            ? outgoing
            : outgoing.toBuilder()
                .headers(cookies.renew(outgoing.headers(), HttpSyntax.path(outgoing.uri())))
                .build();
    again.cookies = cookies;
    again.keep = keep;
    again.compared = compared;
    again.onRepeated = onRepeated;
    again.statusToRepeat = isRepeat() ? statusToRepeat : status;
    return again;
  }

  public boolean isRepeat() {
    return statusToRepeat >= 0;
  }

  /** A page may have a new token each time, and then only its latest is good. */
  public void learnFromRepeat() {
    if (onRepeated != null && live != null && statusToRepeat == status) {
      onRepeated.accept(this);
    }
  }

  void beginStream() {
    streamEnd = new CompletableFuture<>();
  }

  /** {@code body} is null if it was not kept. */
  void endStream(@Nullable Payload body) {
    live = live == null || body == null || keep != Keep.BODY ? live : live.withPayload(body);
    if (eventListener != null) {
      eventListener.ended();
    }
    requireNonNull(streamEnd).complete(null);
  }

  /** Runs at once, unless the body is wanted and belongs to a stream that is still open. */
  @SuppressWarnings("FutureReturnValueIgnored") // The stream's end never fails.
  public void whenBodyIsKnown(Runnable action) {
    if (measuringEnd != null) {
      measuringEnd.thenRun(action);
    } else if (streamEnd == null || keep != Keep.BODY) {
      action.run();
    } else {
      streamEnd.thenRun(action);
    }
  }

  boolean isUnexpected(int liveStatus) {
    RecordedResponse recorded = record.response();
    return recorded != null && recorded.status() != 0 && recorded.status() != liveStatus;
  }

  /** It was redirected, as recorded, but to another place. */
  public void markMisdirected() {
    misdirected = true;
  }

  /** Whether it succeeded, failed or was redirected as it did in the recording. */
  public boolean hasRecordedOutcome() {
    int recorded = recordedStatus();
    return failure == null && !misdirected && (recorded == 0 || recorded / 100 == status / 100);
  }

  public boolean leftTheRecording() {
    return failure != null || misdirected || (recordedStatus() != 0 && recordedStatus() != status);
  }

  /** The status, or the cause of the failure. */
  public String outcome() {
    return failure == null ? Integer.toString(status) : failure.cause();
  }

  public boolean isDropped() {
    return dropped;
  }

  /** Counts time that was spent on it before sending as our own lag. */
  public void addLag(long nanos) {
    measured.lagNanos += nanos;
  }

  public boolean standsForRecord() {
    return position.run() == 0 && (messageTurn == null || messageTurn.isRecorded());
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
    if (eventListener != null && streamEnd == null) {
      eventListener.ended();
    }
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
        + (live == null ? 0 : HeapEstimate.of(live.headers()) + live.payload().size());
  }

  /** A recorded redirect that came again and was followed is no mismatch. */
  int recordedStatus() {
    RecordedResponse recorded = record.response();
    if (recorded == null) {
      return 0;
    }
    return recorded.status() == firstStatus
            && RedirectRules.isRedirect(firstStatus)
            && failure == null
        ? status
        : GrpcStatus.status(recorded);
  }

  public Sample toSample(String route, String request, String target, long epochMicrosAtZero) {
    return measured.toSample(this, route, request, target, epochMicrosAtZero);
  }
}
