package dev.hrrs.net.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.Http1Decoder;
import dev.hrrs.http.spi.Http1Encoder;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.StreamListener;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What the two ends of an HTTP/1 connection share: one exchange at a time, and its framing. */
abstract class Http1Connection implements Protocol, Http1Decoder.Listener {

  private static final byte[] LINE_END = {'\r', '\n'};

  final Connection connection;
  final Http1Decoder decoder;
  final Deadline deadline;

  /** Null between exchanges. */
  @Nullable Exchange current;

  /** Takes what follows an upgrade. */
  @Nullable Protocol successor;

  Http1Connection(Connection connection, boolean server) {
    this.connection = connection;
    decoder = new Http1Decoder(server, this);
    deadline = new Deadline(connection.loop(), this::onDeadline);
  }

  /** Writes a head, and sets the exchange's framing. */
  abstract void encodeHead(Exchange exchange, MessageHead head, long length, Http1Encoder out);

  abstract void onWriteEnd(Exchange exchange);

  /** The exchange has been given up, or has failed with this cause. */
  abstract void breakOff(Exchange exchange, @Nullable IOException cause);

  /** The deadline passed between exchanges. */
  abstract void onIdle();

  /** Lets go of the connection, for another protocol. */
  abstract void handOver(Protocol next);

  private void onDeadline() {
    if (current == null) {
      onIdle();
    } else {
      fail(new SocketTimeoutException("the peer was silent for too long"));
    }
  }

  /** Ends the exchange that is under way, if there is one. */
  final void fail(IOException cause) {
    Exchange failed = current;
    if (failed != null) {
      current = null;
      breakOff(failed, cause);
      failed.listener().onFailure(cause);
    }
  }

  @Override
  public final void onBody(byte[] bytes, int from, int to) {
    if (current != null) {
      current.touch();
      current.listener().onBody(ByteBuffer.wrap(bytes, from, to - from));
    }
  }

  @Override
  public final void onReadComplete() {
    if (current != null) {
      current.listener().onReadComplete();
    }
  }

  @Override
  public final void onWritable() {
    if (current == null) {
      resume();
    } else {
      current.listener().onWritable();
    }
  }

  /** It can write again, between exchanges. */
  void resume() {}

  /** A caller may keep it past its end, and so it does nothing unless it is the current one. */
  final class Exchange implements HttpStream {

    @Nullable StreamListener listener;
    String method = "";

    /** Of the message that is written; a count, or one of {@link Http1Framing}'s. */
    long framing;

    boolean headWritten;
    boolean writeEnded;
    boolean readEnded;

    /** Whether the connection ends with it. */
    boolean last;

    long silenceNanos;

    StreamListener listener() {
      return requireNonNull(listener);
    }

    private boolean isCurrent() {
      return equals(current);
    }

    void touch() {
      if (silenceNanos > 0) {
        deadline.in(silenceNanos);
      }
    }

    @Override
    public Connection connection() {
      return connection;
    }

    @Override
    public boolean isMultiplexed() {
      return false;
    }

    @Override
    public void writeHead(MessageHead head, long length) {
      if (isCurrent()) {
        encodeHead(this, head, length, connection.loop().encoder());
        touch();
      }
    }

    @Override
    public void writeBody(ByteBuffer bytes) {
      if (!isCurrent() || !bytes.hasRemaining()) {
        return;
      }
      if (framing == Http1Framing.CHUNKED) {
        write(connection.loop().encoder().chunkSize(bytes.remaining()));
        connection.write(bytes);
        connection.write(LINE_END, 0, LINE_END.length);
      } else {
        connection.write(bytes);
      }
      touch();
    }

    @Override
    public void writeEnd(Headers trailers) {
      if (isCurrent() && !writeEnded) {
        if (framing == Http1Framing.CHUNKED) {
          write(connection.loop().encoder().chunkSize(0).fields(trailers).endLine());
        }
        writeEnded = true;
        connection.flush();
        onWriteEnd(this);
      }
    }

    @Override
    public void flush() {
      if (isCurrent()) {
        connection.flush();
      }
    }

    @Override
    public boolean isWritable() {
      return isCurrent() && connection.isWritable();
    }

    @Override
    public void setReading(boolean reading) {
      if (isCurrent() && !readEnded) {
        connection.setReading(reading);
      }
    }

    @Override
    public void limitSilence(long nanos) {
      if (isCurrent()) {
        silenceNanos = nanos;
        deadline.clear();
        touch();
      }
    }

    @Override
    public void abort() {
      if (isCurrent()) {
        current = null;
        breakOff(this, null);
      }
    }

    @Override
    public void upgrade(Protocol next) {
      if (isCurrent()) {
        current = null;
        successor = next;
        deadline.cancel();
        connection.flush();
        connection.speak(next);
        connection.setReading(true);
        handOver(next);
      }
    }
  }

  final void write(Http1Encoder spelt) {
    connection.write(spelt.bytes(), 0, spelt.size());
  }
}
