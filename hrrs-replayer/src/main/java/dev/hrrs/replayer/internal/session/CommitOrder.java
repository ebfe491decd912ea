package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.Messages;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Has each transaction wait for those of other connections that had committed when it began, so
 * that it finds what they wrote. Only a connection that holds no lock ever waits, so this adds no
 * deadlock. A raw message counts as a transaction of its own.
 */
final class CommitOrder {
  private static final int MAX_COMMITS = 256;

  /** A transaction that wrote, or the end of a connection. */
  static final class Commit {
    private final StepCompletion step;
    private Instant end;

    /** From then on, waiting for a later commit implies waiting for this one. */
    private Instant impliedFrom = Instant.MAX;

    private Commit(StepCompletion step, Instant end) {
      this.step = step;
      this.end = end;
    }
  }

  private final List<Commit> frontier = new ArrayList<>();

  void append(
      HttpRequestRecord record,
      boolean writes,
      RecordedConnection connection,
      StepCompletion step,
      Collection<StepCompletion> before) {
    boolean mark = Messages.isEndMark(record);
    if (!mark && record.headers().first(Messages.TRANSACTION) == null) {
      frontier.removeIf(commit -> !commit.impliedFrom.isAfter(record.timestamp()));
      connection.followed =
          frontier.isEmpty() || connection.mayHoldLock
              ? List.of()
              : frontier.stream()
                  .filter(commit -> !commit.end.isAfter(record.timestamp()))
                  .toList();
      connection.followed.forEach(commit -> before.add(commit.step));
    }
    connection.hasWritten |= writes;
    RecordedResponse response = record.response();
    // Without a response, nothing shows whether the transaction is still open.

    if (mark
        || (connection.hasWritten
            && response != null
            && response.headers().first(Messages.TRANSACTION) == null)) {
      Instant end =
          response == null || response.duration() == null
              ? record.timestamp()
              : record.timestamp().plus(response.duration());
      connection.followed.forEach(
          commit ->
              commit.impliedFrom = end.isBefore(commit.impliedFrom) ? end : commit.impliedFrom);
      connection.hasWritten = false;
      if (frontier.size() == MAX_COMMITS) {
        frontier.remove(0);
      }
      frontier.add(new Commit(step, end));
    }
  }

  /** A loop's next pass comes after all of this one. */
  void startNextPass() {
    frontier.removeIf(commit -> !commit.impliedFrom.equals(Instant.MAX));
    frontier.forEach(commit -> commit.end = Instant.MIN);
  }
}
