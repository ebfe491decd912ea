package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A client of a TCP or UNIX socket that is listened on. */
final class StreamPeer extends Peer implements Protocol, StreamCutter.Listener {
  /**
   * A record takes far more memory than a small message's bytes, so the queue is looked at this
   * often.
   */
  private static final int SLICE_BYTES = 2048;

  private final String scheme;
  private final StreamCutter cutter;
  private final Deadline idle;

  /** What was read, and has to wait for room in the queue. */
  private final ByteArrayOutputStream waiting = new ByteArrayOutputStream(0);

  /** Once the input has ended, whether in good order. */
  private @Nullable Boolean endedOrderly;

  private boolean done;

  StreamPeer(
      PeerInput input,
      Connection connection,
      String scheme,
      Function<StreamCutter.Listener, StreamCutter> cutters) {
    super(input, connection);
    this.scheme = scheme;
    cutter = cutters.apply(this);
    idle =
        new Deadline(
            connection.loop(),
            () -> {
              if (!isPaused() && !done) {
                cutter.pause();
              }
            });
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    int at = from;
    for (; at < to && !done && !pauseIfFull(); at += SLICE_BYTES) {
      feed(bytes, at, Math.min(to, at + SLICE_BYTES));
    }
    if (at < to && !done) {
      waiting.write(bytes, at, to - at);
    } else if (cutter.idleNanos() > 0) {
      idle.in(cutter.idleNanos());
    }
  }

  private void feed(byte[] bytes, int from, int to) {
    if (!cutter.feed(bytes, from, to)) {
      done = true;
      closeWhenAnswered();
    }
  }

  @Override
  void resume() {
    byte[] bytes = waiting.toByteArray();
    waiting.reset();
    onBytes(bytes, 0, bytes.length);
    endIfDue();
  }

  private void endIfDue() {
    if (endedOrderly != null && waiting.size() == 0 && !done) {
      done = true;
      idle.cancel();
      cutter.end(endedOrderly);
      closeWhenAnswered();
    }
  }

  private void end(boolean orderly) {
    endedOrderly = endedOrderly == null ? orderly : endedOrderly;
    endIfDue();
  }

  @Override
  void stopReading() {
    if (!done) {
      feed(waiting.toByteArray(), 0, waiting.size());
    }
    waiting.reset();
    end(false);
  }

  @Override
  public void onMessage(Payload body) {
    submit(input.stamper.nextRaw(scheme).payload(body));
  }

  @Override
  public void onSkip(long offset, String reason, String detail) {
    skip(offset, reason, detail);
  }

  @Override
  void send(HttpRequestRecord record, Payload body) {
    connection.write(body.asByteBuffer());
    connection.flush();
  }

  @Override
  void close() {
    connection.closeInStages();
  }

  @Override
  public void onInputEnd() {
    end(true);
  }

  @Override
  public void onDrain() {
    close();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (cause != null && Text.cause(cause).matches("(?is).*(ssl|tls|handshake|certificate).*")) {
      input.options.note("connections whose TLS failed", 1);
    }
    end(cause == null);
  }
}
