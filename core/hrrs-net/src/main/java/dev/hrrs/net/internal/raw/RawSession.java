package dev.hrrs.net.internal.raw;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.OversizeException;
import dev.hrrs.streams.spi.Messages;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends the messages of one connection. Nothing marks the end of an answer, so it goes by the
 * recorded one, and else by silence.
 */
final class RawSession implements MessageSession, Protocol, Dialer.Callback {
  /** Where no recorded response says whether an answer is to come. */
  private static final long FIRST_BYTE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** No recorded answer had a longer pause in it. */
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Origin origin;
  private final Loop loop;
  private final Settings settings;
  private final Deadline silence;
  private Framing framing;
  private @Nullable Connection connection;
  private @Nullable HttpRequestRecord message;
  private @Nullable Outcome outcome;
  private @Nullable IOException loss;
  private @Nullable Consumer<Payload> onPush;
  private Runnable onClosed = () -> {};
  private boolean connecting;

  /** What has come, and belongs to no answer yet. */
  private KeptBody received;

  private long sentNanos;
  private long firstByteNanos;
  private long lastByteNanos;

  RawSession(Origin origin, Loop loop, Settings settings) {
    this.origin = origin;
    this.loop = loop;
    this.settings = settings;
    framing = requireNonNullElse(settings.framing(), Framing.DEFAULT);
    received = settings.bodies().get();
    silence = new Deadline(loop, this::onSilence);
  }

  /**
   * Takes over a proxy's connection. What comes between messages is then passed on, and not kept
   * for the next.
   */
  void adopt(Connection open, Consumer<Payload> pushes, Runnable closed) {
    connection = open;
    onPush = pushes;
    onClosed = closed;
    open.speak(this);
  }

  @Override
  public void send(HttpRequestRecord next, Outcome listener) {
    message = next;
    outcome = listener;
    sentNanos = System.nanoTime();
    if (Messages.isEndMark(next)) {
      awaitSurplus();
    } else if (connection != null || loss != null) {
      write();
    } else {
      connect(next);
    }
  }

  private void connect(HttpRequestRecord first) {
    String recorded = first.headers().first(Framing.HEADER);
    try {
      framing = recorded == null || settings.framing() != null ? framing : Framing.parse(recorded);
    } catch (IllegalArgumentException invalid) {
      failed(new ProtocolException(Text.cause(invalid)));
      return;
    }
    connecting = true;
    RawProtocol.connect(origin, loop, this);
  }

  /** Bytes that no message has claimed are a difference too. */
  private void awaitSurplus() {
    if (settings.compared() && connection != null && loss == null) {
      silence.in(idleNanos());
    } else {
      answer();
    }
  }

  @Override
  public void connected(Connection opened) {
    connecting = false;
    opened.speak(this);
    connection = opened;
    if (outcome == null) {
      opened.closeInStages();
      return;
    }
    outcome.connected();
    write();
  }

  private void write() {
    HttpRequestRecord sent = requireNonNull(message);
    if (loss != null || connection == null) {
      if (Messages.isPush(sent)) {
        answer();
      } else {
        fail();
      }
      return;
    }
    sentNanos = System.nanoTime();
    if (!Messages.isPush(sent)) {
      connection.write(sent.payload().asByteBuffer());
      connection.flush();
      if (Messages.halfCloses(sent)) {
        connection.endOutput();
      }
    }
    check();
  }

  private long idleNanos() {
    return TimeUnit.MICROSECONDS.toNanos(framing.idleMicros());
  }

  private void check() {
    RecordedResponse recorded = requireNonNull(message).response();
    if (recorded == null && Messages.TIMER.equals(message.client())) {
      // A poll is sent for its answer, so only the timeout ends the wait for that.
      if (received.isWhole() && frames(received.soFar()) > 0) {
        answer();
      } else if (received.seen() > 0) {
        silence.in(idleNanos());
      }
      return;
    }
    if (recorded == null || Messages.isEndMark(message)) {
      silence.in(received.seen() > 0 ? idleNanos() : Math.max(idleNanos(), FIRST_BYTE_NANOS));
      return;
    }
    Payload expected = recorded.payload();
    long size = expected.size() + expected.missingBytes();
    if (size == 0 && expected.isComplete()) {
      // A target that doesn't read must not have all the messages pile up before it.

      if (requireNonNull(connection).isWritable() || !connection.isOpen()) {
        finish(Messages.NO_ANSWER, 0, System.nanoTime());
      }
    } else if (received.seen() > 0) {
      if (isWhole(expected, size)) {
        answer();
      } else {
        Duration took = requireNonNullElse(recorded.duration(), Duration.ZERO);
        silence.in(
            idleNanos()
                + (received.seen() < size ? Math.min(LONGEST_PAUSE_NANOS, took.toNanos()) : 0));
      }
    }
  }

  /** Only a comparison needs to wait for whatever else may follow. */
  private boolean isWhole(Payload expected, long size) {
    if (settings.compared()) {
      return expected.isComplete()
          && received.isWhole()
          && received.soFar().equals(expected.asByteBuffer());
    }
    int frames = received.isWhole() ? frames(received.soFar()) : -1;
    int wanted = frames > 0 && expected.isComplete() ? frames(expected.asByteBuffer()) : -1;
    return wanted > 0 ? frames >= wanted : received.seen() >= size;
  }

  /** -1 unless the framing makes whole messages of these bytes. */
  private int frames(ByteBuffer answer) {
    int length = answer.remaining();
    // A long answer comes in many pieces, and would be read again for each.

    Framing.Cutter cutter = length > 64 << 10 ? null : framing.newCutter(0);
    byte[] bytes = new byte[cutter == null ? 0 : length];
    answer.get(bytes);
    int count = 0;
    try {
      for (int at = 0; cutter != null && at >= 0; count++) {
        if (at == length) {
          return count;
        }
        at = cutter.endIn(bytes, at, length);
      }
      return -1;
    } catch (OversizeException otherFraming) {
      return -1;
    }
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    lastByteNanos = System.nanoTime();
    firstByteNanos = received.seen() == 0 ? lastByteNanos : firstByteNanos;
    received.append(ByteBuffer.wrap(bytes, from, to - from));
  }

  @Override
  public void onReadComplete() {
    if (message != null) {
      check();
    } else if (onPush != null && received.seen() > 0) {
      silence.in(idleNanos());
    }
  }

  @Override
  public void onWritable() {
    if (message != null) {
      check();
    }
  }

  private void onSilence() {
    if (message != null) {
      answer();
    } else if (onPush != null && received.seen() > 0) {
      onPush.accept(takeReceived());
    }
  }

  private Payload takeReceived() {
    Payload bytes = received.release();
    received = settings.bodies().get();
    return bytes;
  }

  private void answer() {
    boolean any = received.seen() > 0;
    int status =
        !any && Messages.isPush(requireNonNull(message)) ? Messages.NO_PUSH : Messages.DONE;
    finish(
        RecordedResponse.of(status, Headers.EMPTY, takeReceived()),
        any ? Math.max(sentNanos, firstByteNanos) : 0,
        any ? Math.max(sentNanos, lastByteNanos) : sentNanos);
  }

  private void finish(RecordedResponse response, long firstNanos, long endNanos) {
    Outcome listener = requireNonNull(outcome);
    if (Messages.isEndMark(requireNonNull(message))) {
      close();
    }
    message = null;
    outcome = null;
    silence.clear();
    listener.answered(
        response.withDuration(Duration.ofNanos(endNanos - sentNanos)), firstNanos, endNanos);
  }

  private void fail() {
    Outcome listener = outcome;
    message = null;
    outcome = null;
    silence.cancel();
    if (listener != null) {
      listener.failed(requireNonNull(loss));
    }
  }

  @Override
  public void failed(IOException cause) {
    connecting = false;
    loss = cause;
    fail();
  }

  /** A late answer would be taken for the next one, so the connection is given up. */
  @Override
  public void expire() {
    HttpRequestRecord late = requireNonNull(message);
    if (!connecting && (received.seen() > 0 || Messages.isPush(late) || Messages.isEndMark(late))) {
      answer();
      return;
    }
    Outcome listener = requireNonNull(outcome);
    close();
    loss = new EOFException("the connection was given up after a timeout");
    listener.failed(new SocketTimeoutException(connecting ? "no connection" : "no response"));
  }

  @Override
  public void close() {
    message = null;
    outcome = null;
    onPush = null;
    loss = loss != null ? loss : new EOFException("the connection has ended");
    silence.cancel();
    received.release();
    if (connection != null) {
      connection.closeInStages();
    }
  }

  @Override
  public void onInputEnd() {
    onClosed(null);
  }

  @Override
  public void onDrain() {
    // A proxy's client decides when its connection ends.

    if (onPush == null) {
      close();
    }
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (loss != null) {
      return;
    }
    loss = cause != null ? cause : new EOFException("the target closed the connection");
    requireNonNull(connection).closeInStages();
    if (message != null
        && received.seen() == 0
        && message.response() != null
        && !Messages.isPush(message)
        && !Messages.isEndMark(message)) {
      fail();
    } else {
      onSilence();
    }
    onClosed.run();
  }
}
