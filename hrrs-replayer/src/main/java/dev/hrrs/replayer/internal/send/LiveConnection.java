package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.spi.FailureCauses;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;

/** What stands for one recorded connection at one target, in one copy of the load. */
public abstract class LiveConnection {
  final TargetQueue target;

  /** All but {@link #send} and {@link #closeWhenIdle} runs on it. */
  volatile Loop loop;

  boolean closing;

  LiveConnection(TargetQueue target, Loop loop) {
    this.target = target;
    this.loop = loop;
  }

  final void send(Call call) {
    target.connections().add(this);
    long handedNanos = System.nanoTime();
    loop.execute(
        () -> {
          call.measured.sentNanos = System.nanoTime();
          call.measured.inFlight = target.messagesInFlight().incrementAndGet();
          call.addLag(call.isScheduled() ? call.measured.sentNanos - handedNanos : 0);
          begin(call);
        });
  }

  /** The run is ending, and no more calls will come. */
  final void closeWhenIdle() {
    loop.execute(
        () -> {
          closing = true;
          closeIfIdle();
        });
  }

  abstract void begin(Call call);

  abstract void closeIfIdle();

  final void answer(Call call, RecordedResponse response, long firstByteNanos, long endNanos) {
    call.status = response.status();
    call.live = response.withDuration(Duration.ofNanos(endNanos - call.measured.sentNanos));
    call.measured.addMessage(
        call.isAwaited() ? 0 : call.outgoing().payload().size(),
        response.payload(),
        firstByteNanos,
        endNanos);
    finish(call);
  }

  final void fail(Call call, IOException cause) {
    call.failure =
        cause instanceof SocketTimeoutException
            ? new Failure(
                FailureCauses.TIMEOUT,
                Text.cause(cause) + " within " + Units.format(target.settings().timeout()))
            : FailureCauses.of(cause);
    call.measured.endNanos = System.nanoTime();
    finish(call);
  }

  private void finish(Call call) {
    target.messagesInFlight().decrementAndGet();
    call.finish();
  }

  /** How long a recorded push is waited for. */
  final long patienceFor(MessageTurn turn) {
    return turn.isPromptReply()
        ? target.timeoutNanos()
        : Math.min(target.timeoutNanos(), turn.gap().plusSeconds(2).toNanos());
  }
}
