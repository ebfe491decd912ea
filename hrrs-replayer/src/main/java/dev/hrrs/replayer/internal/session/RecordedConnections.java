package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.replayer.internal.send.MessageTurn;
import dev.hrrs.replayer.spi.SendCheck;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.Messages;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Follows the connections of a recording, and tells which records can go to a target of one
 * protocol. For the feeder.
 */
public final class RecordedConnections {
  /** Past this many, the one that has been idle longest is ended. */
  private static final int MAX_OPEN = 10_000;

  private static final String INCOMPLETE = "incomplete connection";

  private final TargetUrl target;
  private final @Nullable MessageProtocol protocol;
  private final Map<String, RecordedConnection> open = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, String> upgrades = new LruMap<>(2L * MAX_OPEN);
  private final Queue<ConnectionStep> ends = new ArrayDeque<>();

  public RecordedConnections(TargetUrl target) {
    this.target = target;
    protocol = MessageProtocol.of(target);
  }

  /** Why the record can't be sent, or null if it can. Each record comes here once, in its order. */
  public @Nullable Skip objection(HttpRequestRecord record) {
    if (record.direction() == Direction.OUTGOING) {
      return null;
    }
    boolean fits =
        protocol == null
            ? record.kind() == RecordKind.HTTP || record.kind() == RecordKind.WEBSOCKET
            : record.kind() != RecordKind.HTTP && protocol.recordScheme().equals(record.scheme());
    if (!fits) {
      return SendCheck.skip(
          record,
          "other protocol",
          "it is " + Messages.nameOf(record) + ", and the target is " + target.scheme() + "://");
    }
    Skip skip = SendCheck.objection(record);
    if (record.kind() == RecordKind.HTTP) {
      return skip;
    }
    String key = requireNonNull(keyOf(record));
    RecordedConnection connection = open.get(key);
    if (Messages.isEndMark(record)) {
      return null;
    }
    if (connection == null && protocol == null) {
      return SendCheck.skip(record, INCOMPLETE, "its upgrade is not among the records");
    }
    if (connection == null) {
      connection = add(key, record);
    }
    if (record.kind() == RecordKind.RAW) {
      skip =
          skip == null && connection.torn
              ? SendCheck.skip(
                  record, INCOMPLETE, "an earlier message of its connection was skipped")
              : skip;
      connection.torn = skip != null;
    } else if (protocol != null && !Messages.isPush(record)) {
      String unfit = skip == null ? protocol.objection(record) : null;
      skip =
          objection(
              record,
              unfit == null ? skip : SendCheck.skip(record, INCOMPLETE, unfit),
              connection,
              protocol);
    }
    if (skip != null && Messages.isLast(record)) {
      end(key);
    }
    return skip;
  }

  /**
   * A transaction that writes goes whole or not at all. One that only reads may have been thinned
   * by a rule.
   */
  private @Nullable Skip objection(
      HttpRequestRecord record,
      @Nullable Skip own,
      RecordedConnection connection,
      MessageProtocol spoken) {
    RecordedResponse response = record.response();
    if (record.method().equals("CONNECT") && response != null && response.status() >= 400) {
      return SendCheck.skip(
          record, "login failed", "the server refused this login when it was recorded");
    }
    String open = record.headers().first(Messages.TRANSACTION);
    boolean follows = !connection.knowsTransaction || Objects.equals(open, connection.transaction);
    connection.knowsTransaction = response != null;
    connection.transaction =
        response == null ? null : response.headers().first(Messages.TRANSACTION);
    if (open == null && !follows) {
      rollBack(connection);
    }
    connection.hasGap = open != null && (connection.hasGap || !follows);
    boolean writes = (open != null || connection.transaction != null) && spoken.mayWrite(record);
    connection.liveHasWritten = writes || (open != null && connection.liveHasWritten);
    connection.torn =
        own != null
            || (open != null
                && (connection.torn || (connection.hasGap && connection.liveHasWritten)));
    if (connection.torn) {
      rollBack(connection);
      return own != null
          ? own
          : SendCheck.skip(
              record,
              "incomplete transaction",
              "an earlier part of its transaction was skipped, or is not among the records");
    }
    connection.liveIsOpen =
        response == null
            || (connection.transaction != null && (open == null || connection.liveIsOpen));
    return null;
  }

  /** Ending the live connection does that. */
  private void rollBack(RecordedConnection connection) {
    if (connection.liveIsOpen) {
      ends.add(endOf(connection));
    }
    connection.liveIsOpen = false;
  }

  /**
   * Whether it is neither sent nor waited for: a database's notification, or the end of a
   * connection that was not seen.
   */
  public boolean isPassedOver(HttpRequestRecord record) {
    if (record.kind() == RecordKind.HTTP || record.direction() == Direction.OUTGOING) {
      return record.direction() == Direction.OUTGOING;
    }
    String key = requireNonNull(keyOf(record));
    boolean passed =
        Messages.isEndMark(record)
            ? !open.containsKey(key)
            : Messages.isPush(record) && record.kind() == RecordKind.POSTGRESQL;
    if (passed && Messages.isLast(record)) {
      end(key);
    }
    return passed;
  }

  /** For a record that is to go. Null if it is a request that stands alone. */
  public @Nullable ConnectionStep enter(HttpRequestRecord record) {
    String key = keyOf(record);
    if (key == null) {
      return null;
    }
    if (record.kind() == RecordKind.HTTP) {
      upgrades.put("id " + record.id(), key);
      upgrades.put("connection " + record.connection(), key);
    }
    RecordedConnection connection =
        record.kind() == RecordKind.HTTP ? add(key, record) : requireNonNull(open.get(key));
    boolean push = Messages.isPush(record);
    Duration gap = Duration.between(connection.lastSent.timestamp(), record.timestamp());
    MessageTurn turn =
        new MessageTurn(
            gap.isNegative() ? Duration.ZERO : gap.toDays() > 0 ? Duration.ofDays(1) : gap,
            push && connection.awaitsReply,
            connection.pushes,
            true);
    connection.pushes += push ? 1 : 0;
    connection.awaitsReply = !push && protocol == null;
    if (Messages.isEndMark(record)) {
      open.remove(key);
      return new ConnectionStep(expecting(record, Payload.EMPTY), connection, turn);
    }
    connection.lastSent = push ? connection.lastSent : record;
    if (Messages.isLast(record)) {
      end(key);
    }
    return new ConnectionStep(
        push ? expecting(record, record.payload()) : record, connection, turn);
  }

  /**
   * In a file that was written by hand, a WebSocket's message may name only its upgrade, or only
   * its connection.
   */
  private @Nullable String keyOf(HttpRequestRecord record) {
    String key = Messages.connectionKey(record);
    return record.kind() != RecordKind.WEBSOCKET || open.containsKey(key)
        ? key
        : upgrades.getOrDefault(
            record.parent() == null ? "connection " + record.connection() : "id " + record.parent(),
            key);
  }

  private static HttpRequestRecord expecting(HttpRequestRecord record, Payload bytes) {
    return record.toBuilder()
        .response(RecordedResponse.of(Messages.DONE, Headers.EMPTY, bytes))
        .build();
  }

  private RecordedConnection add(String key, HttpRequestRecord first) {
    end(key);
    if (open.size() == MAX_OPEN) {
      end(open.keySet().iterator().next());
    }
    RecordedConnection connection = new RecordedConnection(first);
    open.put(key, connection);
    return connection;
  }

  private void end(String key) {
    RecordedConnection connection = open.remove(key);
    if (connection != null) {
      ends.add(endOf(connection));
    }
  }

  private static ConnectionStep endOf(RecordedConnection connection) {
    HttpRequestRecord last = connection.lastSent;
    RecordedResponse response = last.response();
    Duration took =
        response == null || response.duration() == null ? Duration.ZERO : response.duration();
    HttpRequestRecord.Builder like =
        last.kind() == RecordKind.HTTP
            ? Messages.onWebSocket(last, "CLOSE").id(last.id())
            : last.toBuilder();
    return new ConnectionStep(
        expecting(Messages.endMark(like.timestamp(last.timestamp().plus(took))), Payload.EMPTY),
        connection,
        new MessageTurn(Duration.ZERO, false, connection.pushes, false));
  }

  /** The input has ended. */
  public void endAll() {
    List.copyOf(open.keySet()).forEach(this::end);
  }

  /** For a run that sends nothing. */
  public void forgetEnds() {
    ends.clear();
  }

  /** The next end of a connection that has come due and has no record, or null. */
  public @Nullable ConnectionStep takeEnd() {
    return ends.poll();
  }
}
