package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;

/**
 * Gives each call to a protocol's session, and bounds its time. The calls come one after the other.
 */
final class SessionConnection extends LiveConnection {
  private final MessageSession session;
  private final Deadline deadline;
  private final int number;
  private boolean busy;

  SessionConnection(TargetQueue target, Loop loop, int number, MessageSession session) {
    super(target, loop);
    this.session = session;
    this.number = number;
    deadline = new Deadline(loop, session::expire);
  }

  @Override
  void begin(Call call) {
    busy = true;
    call.measured.connection = number;
    deadline.in(
        Messages.isPush(call.record()) ? patienceFor(call.messageTurn()) : target.timeoutNanos());
    session.send(
        call.outgoing(),
        new MessageSession.Outcome() {
          @Override
          public void connected() {
            call.measured.connected(System.nanoTime());
          }

          @Override
          public void answered(RecordedResponse response, long firstByteNanos, long endNanos) {
            rest(call);
            answer(call, response, firstByteNanos, endNanos);
          }

          @Override
          public void failed(IOException cause) {
            rest(call);
            fail(call, cause);
          }
        });
  }

  private void rest(Call call) {
    busy = false;
    deadline.clear();
    if (closing || Messages.isEndMark(call.record())) {
      closeIfIdle();
    }
  }

  @Override
  void closeIfIdle() {
    if (!busy) {
      deadline.cancel();
      session.close();
      target.connections().remove(this);
    }
  }
}
