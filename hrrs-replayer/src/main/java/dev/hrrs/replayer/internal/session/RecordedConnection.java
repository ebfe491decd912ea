package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.replayer.internal.send.LiveConnection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One connection of messages in the recording. Only the feeder touches it, but for its count of
 * unfinished calls.
 */
public final class RecordedConnection {
  private final Map<Integer, LiveConnection> live = new HashMap<>(2);
  private final AtomicInteger unfinished = new AtomicInteger();

  /** What the client sent last: its upgrade, its login or a message. */
  HttpRequestRecord lastSent;

  @Nullable StepCompletion lastStep;
  @Nullable Session session;
  int place;
  long pushes;
  boolean awaitsReply;

  /** Whether a record was skipped that later ones can't do without. */
  boolean torn;

  /** What the last response said of an open transaction, and so what the next record should. */
  @Nullable String transaction;

  /** False after a record with no response. */
  boolean knowsTransaction = true;

  /** Whether a round of the open transaction is not among the records. */
  boolean hasGap;

  /** Whether the live connections are in a transaction, and whether that has written. */
  boolean liveIsOpen;

  boolean liveHasWritten;
  boolean mayHoldLock;

  /** The commits that its open transaction has waited for. */
  List<CommitOrder.Commit> followed = List.of();

  boolean hasWritten;

  RecordedConnection(HttpRequestRecord first) {
    lastSent = first;
  }

  public LiveConnection live(int run, Supplier<LiveConnection> opener) {
    return live.computeIfAbsent(run, unused -> opener.get());
  }

  /** Whether any of its records was released. */
  public boolean hasBegun() {
    return lastStep != null;
  }

  public AtomicInteger unfinished() {
    return unfinished;
  }
}
