package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.internal.BodyReader;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hc.core5.http.impl.EnglishReasonPhraseCatalog;
import org.jspecify.annotations.Nullable;

/**
 * One end of a blocking HTTP/1 connection. Unlike a capture it is strict, since what it passes on
 * must have only one reading.
 */
public final class Http1Connection implements Closeable {
  public static final long CHUNKED = BodyReader.CHUNKED;
  public static final long UNTIL_CLOSE = BodyReader.UNTIL_CLOSE;
  private static final int MAX_HEAD_BYTES = 256 << 10;

  private final Socket socket;
  private final InputStream in;
  private final OutputStream out;
  private byte[] buffer = new byte[8 << 10];
  private final AtomicLong received = new AtomicLong();
  private int start;
  private int limit;
  private @Nullable BodyReader bodyUnderWay;

  public Http1Connection(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    in = socket.getInputStream();
    out = new BufferedOutputStream(socket.getOutputStream(), 8 << 10);
  }

  /** The bytes read so far. Any thread may ask. */
  public long received() {
    return received.get();
  }

  public Socket socket() {
    return socket;
  }

  /**
   * Null if the peer closed before it began. One that is malformed is a {@link ProtocolException}.
   */
  public @Nullable MessageHead readHead() throws IOException {
    int end;
    while (true) {
      while (start < limit && (buffer[start] == '\r' || buffer[start] == '\n')) {
        start++;
      }
      end = MessageHead.end(buffer, start, limit);
      if (end > 0) {
        break;
      }
      if (limit - start > MAX_HEAD_BYTES) {
        throw new ProtocolException("the head is over 256 KiB");
      }
      if (!fill()) {
        if (start == limit) {
          return null;
        }
        throw new EOFException("the connection closed inside a head");
      }
    }
    MessageHead head = isTidy(end) ? MessageHead.parse(buffer, start, end) : null;
    start = end;
    if (head == null || !head.protocol().startsWith("HTTP/1.") || head.target().indexOf(' ') >= 0) {
      throw new ProtocolException("the head is not valid HTTP/1");
    }
    return head;
  }

  /** No bare CR or LF, no folded line, and no space in a field's name. */
  private boolean isTidy(int end) {
    boolean inName = false;
    for (int i = start; i < end - 2; i++) {
      byte c = buffer[i];
      if (c == 0 || (c == '\r') != (buffer[i + 1] == '\n') || (inName && c <= ' ')) {
        return false;
      }
      inName = c == '\n' || (inName && c != ':');
    }
    return buffer[end - 2] == '\r';
  }

  /**
   * A count, {@link #CHUNKED} or {@link #UNTIL_CLOSE}, by RFC 9112, section 6.3. {@code method} is
   * the request's.
   */
  public static long bodyLength(MessageHead head, String method) throws ProtocolException {
    if (!head.isRequest()
        && (method.equals("HEAD")
            || head.status() < 200
            || head.status() == 204
            || head.status() == 304)) {
      return 0;
    }
    List<String> lengths = head.headers().all("Content-Length");
    List<String> codings = head.headers().all("Transfer-Encoding");
    if (codings.isEmpty() && lengths.isEmpty()) {
      return head.isRequest() ? 0 : UNTIL_CLOSE;
    }
    if (lengths.isEmpty()
        && codings.size() == 1
        && codings.get(0).equalsIgnoreCase("chunked")
        && !head.protocol().equals("HTTP/1.0")) {
      return CHUNKED;
    }
    long length = head.headers().contentLength();
    if (!codings.isEmpty()
        || lengths.size() > 1
        || length < 0
        || !Character.isDigit(lengths.get(0).charAt(0))) {
      throw new ProtocolException("the message's length is ambiguous");
    }
    return length;
  }

  /** Tells a client that waits for leave to send its body to go on. */
  public void invite(MessageHead request, long length) throws IOException {
    if (length != 0
        && request.protocol().equals("HTTP/1.1")
        && "100-continue".equalsIgnoreCase(request.headers().first("Expect"))) {
      writeHead(new MessageHead("", "", 100, "HTTP/1.1", Headers.EMPTY));
      flush();
    }
  }

  /** Whether a body of this length can be read with no wait. */
  public boolean holds(long length) {
    return length >= 0 && length <= limit - start;
  }

  /**
   * Reads a body, keeps its start, and passes it on as it comes to {@code next}, if that is given.
   * Its end is left for the caller to flush.
   */
  public HttpMessage readBody(
      MessageHead head, long length, int kept, @Nullable Http1Connection next, boolean inChunks)
      throws IOException {
    if (length == 0) {
      return new HttpMessage(head, Payload.EMPTY, Headers.EMPTY);
    }
    BodyReader body = new BodyReader(length, kept);
    ByteArrayOutputStream piece = new ByteArrayOutputStream();
    body.tap = next == null ? null : piece;
    bodyUnderWay = body;
    while (!body.isOver()) {
      if (start == limit && next != null) {
        next.flush();
      }
      if (start == limit && !fill()) {
        body.end(true);
      } else {
        start = body.read(buffer, start, limit);
      }
      if (next != null && piece.size() > 0) {
        next.writePiece(piece, inChunks);
        piece.reset();
      }
    }
    if (body.isBroken()) {
      throw new ProtocolException("the body is cut short, or its chunks are malformed");
    }
    if (next != null && inChunks) {
      next.writeEnd(body.trailers());
    }
    bodyUnderWay = null;
    return new HttpMessage(head, body.payload(), body.trailers());
  }

  /** What had come of the body whose reading failed, such as the events before a client left. */
  public Payload unfinishedBody() {
    Payload begun = bodyUnderWay == null ? Payload.EMPTY : bodyUnderWay.payload();
    bodyUnderWay = null;
    return begun.withState(Payload.State.CUT, begun.missingBytes());
  }

  private void writePiece(ByteArrayOutputStream piece, boolean inChunks) throws IOException {
    if (inChunks) {
      write(Integer.toHexString(piece.size()) + "\r\n");
    }
    piece.writeTo(out);
    if (inChunks) {
      write("\r\n");
    }
  }

  private void writeEnd(Headers trailers) throws IOException {
    writeLines(
        "0",
        Headers.of(
            trailers.asList().stream()
                .filter(
                    field -> HttpSyntax.isToken(field.name()) && field.value().indexOf('\r') < 0)
                .toList()));
  }

  public void writeHead(MessageHead head) throws IOException {
    writeLines(
        head.isRequest()
            ? new String(
                (head.method() + " " + head.target() + " HTTP/1.1").getBytes(UTF_8), ISO_8859_1)
            : "HTTP/1.1 "
                + head.status()
                + " "
                + (head.status() < 100 || head.status() > 599
                    ? ""
                    : Objects.requireNonNullElse(
                        EnglishReasonPhraseCatalog.INSTANCE.getReason(head.status(), Locale.ROOT),
                        "")),
        head.headers());
  }

  private void writeLines(String first, Headers fields) throws IOException {
    StringBuilder text = new StringBuilder(256).append(first).append("\r\n");
    for (Header field : fields) {
      text.append(field.name()).append(": ").append(field.value()).append("\r\n");
    }
    write(text.append("\r\n").toString());
  }

  private void write(String octets) throws IOException {
    out.write(octets.getBytes(ISO_8859_1));
  }

  public void write(Payload body) throws IOException {
    out.write(body.bytes());
  }

  public void flush() throws IOException {
    out.flush();
  }

  /** Passes every further byte on, until this end closes. */
  public void pipeTo(Http1Connection other) throws IOException {
    while (start < limit || fill()) {
      other.out.write(buffer, start, limit - start);
      other.flush();
      start = limit;
    }
  }

  /**
   * Whether the peer has closed, or sent what nobody asked for, while the connection was idle. It
   * takes a millisecond.
   */
  public boolean isStale() {
    try {
      int timeout = socket.getSoTimeout();
      socket.setSoTimeout(1);
      try {
        return start < limit || in.read() >= -1;
      } catch (SocketTimeoutException quiet) {
        socket.setSoTimeout(timeout);
        return false;
      }
    } catch (IOException broken) {
      return true;
    }
  }

  private boolean fill() throws IOException {
    byte[] target = limit - start == buffer.length ? new byte[2 * buffer.length] : buffer;
    System.arraycopy(buffer, start, target, 0, limit - start);
    buffer = target;
    limit -= start;
    start = 0;
    int count = in.read(buffer, limit, buffer.length - limit);
    limit += Math.max(0, count);
    received.addAndGet(Math.max(0, count));
    return count >= 0;
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException alreadyBroken) {
      // There is nothing more to release.
    }
  }
}
