package dev.hrrs.transport.internal;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The receiver's end of one sender's connection. */
final class SenderConnection implements Protocol {

  private static final int LARGE_BYTES = 1 << 20;
  private static final byte TLS_HANDSHAKE = 0x16;
  private static final long SILENCE_NANOS =
      TimeUnit.MILLISECONDS.toNanos(TcpProtocol.SILENCE_MILLIS);
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private final TcpReceiver receiver;
  private final Connection connection;
  private final String peer;

  /** A sender may be idle between records, but not inside one. */
  private final Deadline silence;

  private final Deadline heartbeat;
  private final AtomicBoolean acknowledgementIsDue = new AtomicBoolean();
  private final ByteBuffer length = ByteBuffer.allocate(Integer.BYTES);

  /** The start of the greeting, or what came while there was no room. */
  private final ByteArrayOutputStream held = new ByteArrayOutputStream(0);

  private @Nullable SenderState sender;
  private long number;
  private byte @Nullable [] line;

  /** Of the record that is being read; -1 between records. */
  private int left = -1;

  private boolean holdsLargeRecord;
  private boolean paused;
  private boolean inputEnded;

  SenderConnection(TcpReceiver receiver, Connection connection) {
    this.receiver = receiver;
    this.connection = connection;
    peer = HttpSyntax.address(connection.remote().getAddress());
    silence = new Deadline(connection.loop(), connection::close);
    heartbeat = new Deadline(connection.loop(), this::acknowledge);
    silence.in(SILENCE_NANOS);
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    if (sender != null && !paused) {
      readRecords(sender, bytes, from, to);
      return;
    }
    if (receiver.tls != null && !connection.isSecure()) {
      secure(receiver.tls, bytes, from, to);
      return;
    }
    held.write(bytes, from, to - from);
    if (sender == null) {
      readGreeting();
    }
  }

  /** A sender without TLS is told so, or it would try again and again. */
  private void secure(SSLContext tls, byte[] bytes, int from, int to) {
    if (bytes[from] == TLS_HANDSHAKE) {
      SSLEngine engine = tls.createSSLEngine();
      engine.setUseClientMode(false);
      connection.startTls(engine, chosen -> {});
      connection.unread(bytes, from, to);
    } else {
      refuse(TcpProtocol.Welcome.NOT_OURS);
    }
  }

  private void refuse(TcpProtocol.Welcome why) {
    receiver.refuse(peer, why.problem);
    welcome(why);
    connection.closeInStages();
  }

  private void readGreeting() {
    byte[] start = held.toByteArray();
    ByteArrayInputStream in = new ByteArrayInputStream(start);
    try {
      TcpProtocol.Greeting greeting =
          TcpProtocol.readGreeting(new DataInputStream(in), receiver.token);
      SenderState state = receiver.stateOf(greeting.sender());
      sender = state;
      number = greeting.first();
      state.resumeAt(number);
      state.connected(this);
      welcome(TcpProtocol.Welcome.ACCEPTED);
      acknowledge();
      held.reset();
      readRecords(state, start, start.length - in.available(), start.length);
    } catch (TcpProtocol.RefusedException refused) {
      refuse(refused.welcome);
    } catch (IOException notWholeYet) {
      // It is read again when more has come.
    }
  }

  private void welcome(TcpProtocol.Welcome welcome) {
    connection.write(TcpProtocol.welcome(welcome));
    connection.flush();
  }

  private void readRecords(SenderState state, byte[] bytes, int from, int to) {
    int at = from;
    while (connection.isOpen()) {
      if (left < 0) {
        int count = Math.min(length.remaining(), to - at);
        length.put(bytes, at, count);
        at += count;
        if (length.hasRemaining()) {
          break;
        }
        if (!beginRecord(length.getInt(0))) {
          held.write(bytes, at, to - at);
          return;
        }
        length.clear();
      }
      int count = Math.min(left, to - at);
      if (line != null) {
        System.arraycopy(bytes, at, line, line.length - left, count);
      }
      at += count;
      left -= count;
      if (left > 0) {
        break;
      }
      receiver.receive(state, number++, line, peer);
      endRecord();
    }
    if (left > 0 || length.position() > 0) {
      silence.in(SILENCE_NANOS);
    } else {
      silence.clear();
    }
  }

  private boolean beginRecord(int size) {
    if (size < 0) {
      receiver.refuse(peer, TcpProtocol.Welcome.NOT_OURS.problem);
      connection.close();
      return false;
    }
    boolean kept = size <= receiver.options.maxLineBytes();
    boolean large = kept && size > LARGE_BYTES;
    if (!receiver.queue.hasRoom() || (large && !receiver.largeRecord.tryAcquire())) {
      pause();
      return false;
    }
    holdsLargeRecord = large;
    line = kept ? new byte[size] : null;
    left = size;
    return true;
  }

  private void endRecord() {
    line = null;
    left = -1;
    if (holdsLargeRecord) {
      holdsLargeRecord = false;
      receiver.largeRecord.release();
    }
  }

  /** The sender waits meanwhile, and hears heartbeats. */
  private void pause() {
    paused = true;
    silence.clear();
    connection.setReading(false);
    connection.loop().after(RETRY_NANOS, this::resume);
  }

  private void resume() {
    if (sender == null || !connection.isOpen()) {
      return;
    }
    if (!receiver.queue.hasRoom()) {
      pause();
      return;
    }
    byte[] waiting = held.toByteArray();
    held.reset();
    paused = false;
    readRecords(sender, waiting, 0, waiting.length);
    if (!paused) {
      connection.setReading(true);
      if (inputEnded) {
        onInputEnd();
      }
    }
  }

  /** Any thread may call it. */
  void acknowledgeSoon() {
    if (acknowledgementIsDue.compareAndSet(false, true)) {
      connection.loop().execute(this::acknowledge);
    }
  }

  private void acknowledge() {
    acknowledgementIsDue.set(false);
    if (sender == null || !connection.isOpen()) {
      return;
    }
    // Each one stands for all before it, so a sender that doesn't read needs no more.
    if (connection.isWritable()) {
      connection.write(ByteBuffer.allocate(Long.BYTES).putLong(0, sender.settled()));
      connection.flush();
    }
    heartbeat.in(TcpProtocol.HEARTBEAT.toNanos());
  }

  @Override
  public void onInputEnd() {
    inputEnded = true;
    if (!paused) {
      connection.closeInStages();
    }
  }

  /**
   * Closing with records unread would reset the connection, and could take the last acknowledgement
   * with it.
   */
  @Override
  public void onDrain() {
    acknowledge();
    connection.closeInStages();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (sender == null && cause instanceof SSLException) {
      receiver.refuse(peer, "TLS failed");
    }
    endRecord();
    silence.cancel();
    heartbeat.cancel();
    if (sender != null) {
      sender.forget(this);
    }
  }
}
