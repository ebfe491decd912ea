package dev.hrrs.postgresql.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.OversizeException;
import dev.hrrs.postgresql.internal.client.ServerSession;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.wire.ConnectionState;
import dev.hrrs.postgresql.internal.wire.MessageBuffer;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.ResponseCollector;
import dev.hrrs.postgresql.internal.wire.Round;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A client's rounds, one at a time. A Flush ends one too, and a COPY's data is one of its own,
 * since the client waits at both.
 */
final class RoundDialogue implements HeldDialogue {
  /**
   * These have an effect only on their own connection, while it has run nothing else in its
   * transaction.
   */
  private static final Set<String> SETTING_UP =
      Set.of(
          "begin",
          "start",
          "commit",
          "end",
          "rollback",
          "abort",
          "savepoint",
          "release",
          "set",
          "reset",
          "show",
          "discard",
          "prepare",
          "deallocate",
          "listen",
          "unlisten");

  private final ConnectionRecorder recorder;
  private final ConnectionState state;
  private final ServerSession session;
  private final String identity;
  private final MessageBuffer received = new MessageBuffer(true);
  private final List<PgMessage> taken = new ArrayList<>();
  private long takenBytes;
  private boolean whole;
  private boolean inCopyData;
  private boolean simple;
  private boolean left;
  private @Nullable Round round;

  RoundDialogue(
      ConnectionRecorder recorder, ConnectionState state, ServerSession session, Startup login) {
    this.recorder = recorder;
    this.state = state;
    this.session = session;
    identity = login.user() + "\0" + login.database();
  }

  @Override
  public MessageSession session() {
    return session;
  }

  @Override
  public boolean add(byte[] bytes, int from, int to) throws ProtocolException {
    received.add(bytes, from, to);
    return fill();
  }

  private boolean fill() throws ProtocolException {
    int limit = recorder.limits().maxPayloadBytes();
    for (PgMessage message; !whole && !left && (message = received.take(limit)) != null; ) {
      // With nothing before it a Flush does nothing, and like clients differ in sending one.
      if (message.type() == 'H' && taken.isEmpty()) {
        continue;
      }
      left = message.type() == 'X';
      takenBytes += message.size();
      if (takenBytes > limit) {
        throw new OversizeException("a round", takenBytes, limit);
      }
      if (!message.isOneOf("Xp")) {
        taken.add(message);
      }
      simple = message.isOneOf("QE") ? message.type() == 'Q' : simple;
      inCopyData = message.type() == 'd' || (inCopyData && !message.isOneOf("cf"));
      whole = !inCopyData && (message.isOneOf("QSFH") || (simple && message.isOneOf("cf")));
    }
    return whole || left;
  }

  @Override
  public long silenceNanos() {
    return 0;
  }

  @Override
  public @Nullable HttpRequestRecord next(boolean silent, boolean inputEnded)
      throws ProtocolException {
    fill();
    if (!whole) {
      return left || inputEnded ? endMark() : null;
    }
    Payload body = PgMessage.join(taken);
    taken.clear();
    takenBytes = 0;
    whole = false;
    round = state.read(body);
    if (round.steps().isEmpty()) {
      throw new ProtocolException("a PostgreSQL message is malformed");
    }
    return recorder.stamp(state.request(round, body), ConnectionRecorder.nowMicros()).build();
  }

  @Override
  public RecordedResponse answered(HttpRequestRecord request, RecordedResponse response) {
    return state
        .respond(requireNonNull(round), ResponseCollector.of(response.payload()))
        .withDuration(response.duration());
  }

  @Override
  public RecordedResponse refusal(String why) {
    return RecordedResponse.of(
        502,
        Headers.of(ServerNotice.HEADER, "08006"),
        PgMessage.join(List.of(ServerNotice.fatal("08006", why))));
  }

  @Override
  public HttpRequestRecord endMark() {
    return Messages.endMark(recorder.stamp(state.message("QUERY"), ConnectionRecorder.nowMicros()));
  }

  @Override
  public Sharing sharingOf(HttpRequestRecord request) {
    Round asked = requireNonNull(round);
    if (asked.runs().isEmpty() && asked.has("PD") && !asked.has("B")) {
      return Sharing.DESCRIBES;
    }
    boolean setsUp =
        asked.runs().isEmpty()
            ? !asked.has("dcfFB")
            : asked.sqlStatements().stream()
                .allMatch(sql -> SETTING_UP.contains(sql.verb()) && !sql.at(1).is("prepared"));
    return setsUp ? Sharing.SETS_UP : Sharing.SHARED;
  }

  @Override
  public String scope() {
    return identity + "\0" + state.isInTransaction();
  }

  @Override
  public boolean binds(RecordedResponse response) {
    return response.headers().first(Messages.TRANSACTION) != null;
  }

  @Override
  public @Nullable RecordedResponse adapt(HttpRequestRecord asked, HttpRequestRecord ran) {
    RecordedResponse response = requireNonNull(ran.response());
    if (asked.payload().equals(ran.payload()) && asked.group().equals(ran.group())) {
      return response;
    }
    Payload fitted =
        asked.group().equals(ran.group())
            ? ResponseAdapter.adapt(requireNonNull(round), Round.of(ran), response)
            : null;
    return fitted == null ? null : response.withPayload(fitted);
  }

  @Override
  public boolean readsOtherRows(HttpRequestRecord asked, HttpRequestRecord ran) {
    MessageFormat format = requireNonNull(MessageFormat.of(asked));
    return !asked.payload().equals(ran.payload())
        && requireNonNull(round).sqlStatements().stream().noneMatch(SqlStatement::mayWrite)
        && !format.compared(asked).equals(format.compared(ran));
  }

  /** A caller's own connection has had its BEGIN, and none of the rest. */
  @Override
  public void parted(Runnable done) {
    ConnectionState own = session.state();
    if (own == null || !own.isInTransaction()) {
      done.run();
      return;
    }
    PgMessage ending =
        own.isReady() ? PgMessage.of('Q').string("ROLLBACK").done() : PgMessage.of('S').done();
    session.send(
        state
            .message("QUERY")
            .id("")
            .timestamp(Instant.EPOCH)
            .payload(PgMessage.join(List.of(ending)))
            .build(),
        new MessageSession.Outcome() {
          @Override
          public void answered(RecordedResponse response, long firstByteNanos, long endNanos) {
            parted(done);
          }

          @Override
          public void failed(IOException cause) {
            done.run();
          }
        });
  }
}
