package dev.hrrs.net.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Http1Decoder;
import dev.hrrs.http.spi.Http1Encoder;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.WholeExchange;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** The server's end of an HTTP/1 connection. */
final class Http1Server extends Http1Connection {

  private static final int LARGE_HEAD_BYTES = 8 << 10;

  /** Thousands of clients that each stop inside a large head would fill the heap. */
  private static final Semaphore LARGE_HEADS =
      new Semaphore(
          (int) Math.min(4096, Runtime.getRuntime().maxMemory() / 8 / Http1Decoder.MAX_HEAD_BYTES));

  private final HttpServer.Handler handler;

  /** What the client sent ahead, while its last request was being answered. */
  private @Nullable ByteArrayOutputStream pipelined;

  private boolean holdsLargeHead;
  private boolean oldClient;
  private boolean awaitsContinue;
  private boolean inputEnded;
  private boolean refused;

  Http1Server(Connection connection, HttpServer.Handler handler) {
    super(connection, true);
    this.handler = handler;
    deadline.in(HttpServer.IDLE_NANOS);
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    int at = from;
    try {
      while (at < to && mayRead()) {
        awaitsContinue = false;
        at = decoder.read(bytes, at, to);
        Headers trailers = decoder.takeEnd();
        if (trailers != null && current != null) {
          endRequest(current, trailers);
        }
      }
      if (!holdLargeHead(decoder.heldBytes() > LARGE_HEAD_BYTES)) {
        throw new ProtocolException("too many large heads are under way");
      }
    } catch (ProtocolException invalid) {
      refuse(invalid);
      return;
    }
    if (at < to && successor != null) {
      successor.onBytes(bytes, at, to);
    } else if (at < to && connection.isOpen()) {
      pipelined = pipelined == null ? new ByteArrayOutputStream(to - at) : pipelined;
      pipelined.write(bytes, at, to - at);
      connection.setReading(false);
    }
  }

  private boolean holdLargeHead(boolean needed) {
    if (holdsLargeHead && !needed) {
      LARGE_HEADS.release();
    }
    holdsLargeHead = needed && (holdsLargeHead || LARGE_HEADS.tryAcquire());
    return holdsLargeHead == needed;
  }

  /** A client that reads none of its answers gets no more of them. */
  private boolean mayRead() {
    return current != null
        ? !current.readEnded
        : pipelined == null && successor == null && connection.isWritable();
  }

  @Override
  public long onHead(MessageHead head) throws ProtocolException {
    long length = Http1Framing.bodyLength(head, "");
    Exchange exchange = new Exchange();
    oldClient = head.protocol().equals("HTTP/1.0");
    awaitsContinue = length != 0 && Http1Framing.expectsContinue(head);
    exchange.method = head.method();
    exchange.last = !Http1Framing.keepsAlive(head);
    current = exchange;
    deadline.clear();
    exchange.listener = handler.onStream(exchange, head);
    exchange.listener().onHead(head, length < 0 ? HttpStream.UNKNOWN_LENGTH : length);
    return length;
  }

  private void endRequest(Exchange exchange, Headers trailers) {
    exchange.readEnded = true;
    connection.setReading(true);
    if (exchange.writeEnded) {
      finish(exchange);
    }
    exchange.listener().onEnd(trailers);
  }

  @Override
  void encodeHead(Exchange exchange, MessageHead head, long length, Http1Encoder out) {
    int status = head.status();
    Headers headers = head.headers();
    if (status < 200) {
      awaitsContinue &= status != 100;
      if (!oldClient || status == 101) {
        write(out.startLine(head).fields(headers).endLine());
      }
      return;
    }
    out.startLine(head).fields(headers);
    exchange.headWritten = true;
    exchange.framing =
        length >= 0 ? length : oldClient ? Http1Framing.UNTIL_CLOSE : Http1Framing.CHUNKED;
    if (exchange.framing == Http1Framing.CHUNKED) {
      out.field("Transfer-Encoding", "chunked");
    } else if (exchange.framing == Http1Framing.UNTIL_CLOSE) {
      connection.endsMessageByClosing();
    } else if (length == 0
        && !Http1Framing.isBodiless(status, exchange.method)
        && headers.first("Content-Length") == null) {
      out.field("Content-Length", "0");
    }
    boolean saysClose = Http1Framing.says(headers, "close");
    // A client that was refused its 100 may send its body or not, and nothing tells which.
    exchange.last |=
        saysClose
            || awaitsContinue
            || exchange.framing == Http1Framing.UNTIL_CLOSE
            || connection.loop().isDraining();
    if (exchange.last ? !saysClose : oldClient) {
      out.field("Connection", exchange.last ? "close" : "keep-alive");
    }
    write(out.endLine());
  }

  @Override
  void onWriteEnd(Exchange exchange) {
    if (exchange.readEnded) {
      finish(exchange);
    } else if (exchange.last) {
      connection.endOutput();
    }
  }

  private void finish(Exchange exchange) {
    current = null;
    if (exchange.last || connection.loop().isDraining() || (inputEnded && pipelined == null)) {
      close();
    } else {
      deadline.in(HttpServer.IDLE_NANOS);
      if (pipelined != null) {
        connection.loop().execute(this::resume);
      }
    }
  }

  @Override
  void resume() {
    ByteArrayOutputStream ahead = pipelined;
    if (ahead != null && current == null && connection.isWritable()) {
      pipelined = null;
      connection.setReading(true);
      onBytes(ahead.toByteArray(), 0, ahead.size());
      onReadComplete();
      if (inputEnded) {
        onInputEnd();
      }
    }
  }

  private void refuse(IOException cause) {
    refused = true;
    if (current == null) {
      handler.onMalformed(cause);
      answerBadRequest(cause);
    } else {
      fail(cause);
    }
  }

  private void answerBadRequest(IOException cause) {
    HttpMessage page =
        WholeExchange.page(
            cause instanceof SocketTimeoutException ? 408 : 400,
            "text/plain",
            Text.cause(cause) + "\n");
    write(
        connection
            .loop()
            .encoder()
            .startLine(page.head())
            .fields(page.head().headers())
            .field("Content-Length", Integer.toString(page.payload().size()))
            .field("Connection", "close")
            .endLine());
    connection.write(page.payload().asByteBuffer());
    close();
  }

  @Override
  void breakOff(Exchange exchange, @Nullable IOException cause) {
    if (cause != null && !exchange.headWritten && !exchange.readEnded) {
      answerBadRequest(cause);
    } else if (exchange.framing == Http1Framing.UNTIL_CLOSE && !exchange.writeEnded) {
      deadline.cancel();
      connection.reset();
    } else {
      close();
    }
  }

  private void close() {
    deadline.cancel();
    connection.closeInStages();
  }

  /** A client may end its output after a whole request, and still wait for the answer. */
  @Override
  public void onInputEnd() {
    inputEnded = true;
    if (current != null ? !current.readEnded : pipelined == null && decoder.heldBytes() > 0) {
      refuse(new EOFException("the connection closed inside a request"));
    } else if (current == null && pipelined == null) {
      close();
    }
  }

  @Override
  public void onDrain() {
    if (current == null) {
      close();
    }
  }

  @Override
  void onIdle() {
    close();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    deadline.cancel();
    holdLargeHead(false);
    IOException why = cause == null ? new EOFException("the connection was closed") : cause;
    if (current == null && successor == null && decoder.heldBytes() > 0 && !refused) {
      handler.onMalformed(why);
    }
    fail(why);
    handler.onClosed();
  }

  @Override
  void handOver(Protocol next) {
    ByteArrayOutputStream ahead = pipelined;
    pipelined = null;
    handler.onClosed();
    if (ahead != null) {
      next.onBytes(ahead.toByteArray(), 0, ahead.size());
    }
    if (inputEnded) {
      next.onInputEnd();
    }
  }
}
