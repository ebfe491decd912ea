package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.spi.FailureCauses;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Units;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One WebSocket. A message's call ends when it is written, and its sample when the push that
 * followed it in the recording has come.
 */
final class SocketConnection extends LiveConnection implements WebSocketEndpoint.Listener {
  /** For pushes that the recording doesn't have, and that a comparison must see. */
  private static final long LAST_PUSHES_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final RecordedResponse NO_PUSH =
      RecordedResponse.of(Messages.NO_PUSH, Headers.EMPTY, Payload.EMPTY);

  private PushMatcher pushes;
  private Deadline deadline;
  private @Nullable WebSocketEndpoint socket;
  private IOException loss = new EOFException("its upgrade did not succeed");
  private boolean over = true;
  private int number;
  private long pushCount;
  private int repliesDue;
  private long lastSentNanos = System.nanoTime();

  /** A message or an end mark, until it can go. */
  private @Nullable Call next;

  /** One that has gone, until the target has taken it. */
  private @Nullable Call writing;

  /** The last message, while it is not known whether a push followed it. */
  private @Nullable Call unreported;

  SocketConnection(TargetQueue target, Loop loop) {
    super(target, loop);
    pushes = new PushMatcher(loop, this::proceed);
    deadline = new Deadline(loop, this::expire);
  }

  /** On the loop of the upgrade, which becomes its own. */
  Protocol open(Connection connection, Headers agreed, int slot) {
    loop = connection.loop();
    pushes = new PushMatcher(loop, this::proceed);
    deadline = new Deadline(loop, this::expire);
    socket =
        new WebSocketEndpoint(
            connection, agreed, () -> target.newKeptBody(Integer.MAX_VALUE, -1), this);
    number = slot;
    over = false;
    target.connections().add(this);
    return socket;
  }

  @Override
  void begin(Call call) {
    call.measured.connection = number;
    if (Messages.isPush(call.record())) {
      await(call);
    } else {
      next = call;
    }
    proceed();
  }

  private void await(Call call) {
    MessageTurn turn = call.messageTurn();
    Call asked = turn.isReply() ? unreported : null;
    unreported = asked == null ? unreported : null;
    pushCount++;
    repliesDue += turn.isPromptReply() ? 1 : 0;
    call.measured.sentNanos = lastSentNanos;
    pushes.await(
        new PushMatcher.Push(call.record().method(), call.record().payload(), lastSentNanos),
        patienceFor(turn),
        push -> {
          repliesDue -= turn.isPromptReply() ? 1 : 0;
          if (asked != null) {
            report(asked, turn, push);
          }
          long nanos =
              push == null ? System.nanoTime() : Math.max(push.nanos(), call.measured.sentNanos);
          answer(
              call,
              push == null
                  ? NO_PUSH
                  : RecordedResponse.of(Messages.DONE, Headers.EMPTY, push.payload()),
              nanos,
              nanos);
        });
    if (over) {
      pushes.settle(true);
    }
  }

  private void report(Call asked, MessageTurn turn, PushMatcher.@Nullable Push reply) {
    if (reply != null) {
      long nanos = Math.max(reply.nanos(), asked.measured.endNanos);
      asked.measured.addMessage(0, reply.payload(), nanos, nanos);
      asked.measured.recordedDuration = turn.gap();
    } else if (turn.isPromptReply() && !asked.record().method().equals("CLOSE")) {
      asked.failure =
          over
              ? FailureCauses.of(loss)
              : new Failure(
                  FailureCauses.TIMEOUT,
                  "no push within " + Units.format(target.settings().timeout()));
      asked.measured.endNanos = System.nanoTime();
    }
    asked.endMeasuring();
  }

  private void reportAlone() {
    Call alone = unreported;
    unreported = null;
    if (alone != null) {
      alone.endMeasuring();
    }
  }

  private void proceed() {
    Call call = next;
    // Closing would cut off the pushes that are still awaited. And with no pace to keep, nothing
    // else stops a message from overtaking the reply to the last.

    if (call != null
        && (closing || pushCount >= call.messageTurn().pushesBefore())
        && (repliesDue == 0 || call.isScheduled())
        && (pushes.isSettled() || !call.record().method().equals("CLOSE"))) {
      next = null;
      reportAlone();
      call.measured.sentNanos = System.nanoTime();
      if (!Messages.isEndMark(call.record())) {
        write(call);
      } else if (call.isCompared() && !over) {
        writing = call;
        loop.after(LAST_PUSHES_NANOS, () -> end(call));
      } else {
        end(call);
      }
    } else if (closing) {
      closeIfIdle();
    }
  }

  private void write(Call call) {
    boolean closes = call.record().method().equals("CLOSE");
    if (socket == null || (!socket.isOpen() && !closes)) {
      fail(call, loss);
      return;
    }
    lastSentNanos = call.measured.sentNanos;
    socket.send(call.outgoing().method(), call.outgoing().payload());
    writing = call;
    deadline.in(target.timeoutNanos());
    if (socket.isWritable() || closes) {
      onWritable();
    }
  }

  @Override
  public void onWritable() {
    Call written = writing;
    if (written == null || Messages.isEndMark(written.record())) {
      return;
    }
    writing = null;
    // A comparison takes the time from the push's own call.

    if (!written.isCompared()) {
      unreported = written;
      written.goOnMeasuring();
    }
    answer(written, Messages.NO_ANSWER, 0, System.nanoTime());
    if (closing) {
      closeIfIdle();
    }
  }

  private void expire() {
    reportAlone();
    if (writing != null && socket != null && !Messages.isEndMark(writing.record())) {
      onClosed(new SocketTimeoutException("the target did not take the message"));
      socket.close();
    }
  }

  private void end(Call mark) {
    writing = null;
    closing = true;
    answer(
        mark,
        RecordedResponse.of(Messages.DONE, Headers.EMPTY, pushes.takeUnclaimed()),
        0,
        System.nanoTime());
    closeIfIdle();
  }

  @Override
  void closeIfIdle() {
    if (next != null && pushes.isSettled()) {
      proceed();
    } else if (next == null && writing == null && pushes.isSettled()) {
      reportAlone();
      deadline.cancel();
      if (socket != null) {
        socket.close();
      }
      target.connections().remove(this);
    }
  }

  @Override
  public void onMessage(String method, Payload payload) {
    pushes.arrived(new PushMatcher.Push(method, payload, System.nanoTime()));
  }

  @Override
  public void onClosed(IOException cause) {
    if (over) {
      return;
    }
    over = true;
    loss = cause;
    Call cutOff = writing;
    if (cutOff != null && !Messages.isEndMark(cutOff.record())) {
      writing = null;
      fail(cutOff, cause);
    }
    pushes.settle(true);
  }
}
