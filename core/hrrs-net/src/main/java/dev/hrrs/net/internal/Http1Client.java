package dev.hrrs.net.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.Http1Encoder;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.http.StaleConnectionException;
import dev.hrrs.net.spi.http.UnprocessedException;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The client's end of an HTTP/1 connection. */
public final class Http1Client extends Http1Connection {

  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(60);

  /** In the last member, which is the nearest proxy's. */
  private static final Pattern PROXY_ERROR = Pattern.compile("; *error=[^,]*$");

  /** Keeps connections between their exchanges. */
  public interface Owner {
    void idle(Http1Client connection);

    void gone(Http1Client connection);
  }

  private final Origin origin;
  private final Owner owner;
  private HttpVersion wanted = HttpVersion.HTTP_1;
  private long statedIdleNanos = Long.MAX_VALUE;
  private long idleSinceNanos = System.nanoTime();
  private long idleNanos;
  private long responseFraming;
  private boolean used;
  private boolean answering;
  private boolean interim;
  private boolean finalHeadRead;
  private boolean retired;

  public Http1Client(Connection connection, Origin origin, Owner owner) {
    super(connection, false);
    this.origin = origin;
    this.owner = owner;
    connection.speak(this);
  }

  public InetAddress address() {
    return connection.remote().getAddress();
  }

  /** Whether it is fit for another request. */
  public boolean isFresh(long nowNanos) {
    idleNanos = nowNanos - idleSinceNanos;
    return connection.isOpen()
        && idleNanos <= statedIdleNanos
        && origin.keepAlive().allows(idleNanos, nowNanos)
        && origin.addresses().has(address(), nowNanos);
  }

  public void open(HttpVersion version, ClientListener listener) {
    if (listener.hasGivenUp()) {
      rest();
      return;
    }
    Exchange exchange = new Exchange();
    exchange.listener = listener;
    current = exchange;
    wanted = version;
    answering = false;
    finalHeadRead = false;
    deadline.clear();
    listener.onOpen(exchange);
  }

  /** Closes it in good order. */
  public void retire() {
    leaveOwner();
    connection.closeInStages();
  }

  private void leaveOwner() {
    if (!retired) {
      retired = true;
      deadline.cancel();
      owner.gone(this);
    }
  }

  private void rest() {
    if (connection.isOpen() && !connection.loop().isDraining()) {
      idleSinceNanos = System.nanoTime();
      deadline.at(idleSinceNanos + IDLE_NANOS);
      connection.setReading(true);
      owner.idle(this);
    } else {
      retire();
    }
  }

  @Override
  void encodeHead(Exchange exchange, MessageHead head, long length, Http1Encoder out) {
    TargetUrl proxy = origin.url().isSecure() ? null : origin.route().via();
    out.startLine(proxy == null ? head : absolute(head)).fields(head.headers());
    if (proxy != null && proxy.authorization() != null) {
      out.field("Proxy-Authorization", proxy.authorization());
    }
    if (length < 0 && !head.isChunked()) {
      out.field("Transfer-Encoding", "chunked");
    }
    write(out.endLine());
    exchange.method = head.method();
    exchange.framing = length < 0 ? Http1Framing.CHUNKED : length;
    exchange.headWritten = true;
    exchange.last = Http1Framing.says(head.headers(), "close");
  }

  /** RFC 9112, sections 3.2.2 and 3.2.4. */
  private MessageHead absolute(MessageHead head) {
    return new MessageHead(
        head.method(),
        "http://" + origin.url().authority() + (head.target().equals("*") ? "" : head.target()),
        0,
        head.protocol(),
        head.headers());
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    Exchange exchange = current;
    if (exchange != null && !used && !answering && isSettingsFrame(bytes, from, to)) {
      failAsHttp2Only();
      return;
    }
    int at = from;
    try {
      while (exchange != null && exchange.equals(current) && !exchange.readEnded && at < to) {
        answering |= bytes[at] != '\r' && bytes[at] != '\n';
        at = decoder.read(bytes, at, to);
        Headers trailers = decoder.takeEnd();
        if (trailers != null && !interim && exchange.equals(current)) {
          exchange.last |= !isBlank(bytes, at, to);
          endResponse(exchange, trailers);
          return;
        }
      }
    } catch (ProtocolException invalid) {
      fail(invalid);
      return;
    }
    if (successor != null && at < to) {
      successor.onBytes(bytes, at, to);
    } else if (exchange != null && exchange.readEnded) {
      exchange.last = true;
    } else if (exchange == null && !isBlank(bytes, at, to)) {
      // Nobody asked for this, such as a 408 before the server closes.
      retire();
    }
  }

  private static boolean isBlank(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && (bytes[at] == '\r' || bytes[at] == '\n')) {
      at++;
    }
    return at == to;
  }

  /** The frame that every HTTP/2 server starts with (RFC 9113, section 3.4). */
  private static boolean isSettingsFrame(byte[] bytes, int from, int to) {
    return to - from >= 9 && bytes[from] == 0 && bytes[from + 3] == 4 && bytes[from + 4] == 0;
  }

  private void failAsHttp2Only() {
    String problem = "the server speaks only HTTP/2";
    if (wanted == HttpVersion.ANY) {
      origin.takesHttp2(true);
      fail(new UnprocessedException(problem, true));
    } else {
      fail(new ProtocolException(problem));
    }
  }

  @Override
  public long onHead(MessageHead head) throws ProtocolException {
    Exchange exchange = requireNonNull(current);
    if (origin.route().via() != null && !origin.url().isSecure() && isProxysOwn(head)) {
      fail(
          new ConnectException(
              "the proxy "
                  + origin.firstHop()
                  + " answered "
                  + head.status()
                  + (head.status() == 407 ? "; check the user and password in --via" : " itself")));
      return 0;
    }
    long length = Http1Framing.bodyLength(head, exchange.method);
    interim = head.status() < 200 && head.status() != 101;
    if (!interim) {
      if (used) {
        origin.keepAlive().survived(idleNanos);
      } else {
        statedIdleNanos = KeepAliveLimit.stated(head.headers().first("Keep-Alive"));
      }
      used = true;
      finalHeadRead = true;
      responseFraming = length;
      // After an early answer, a server that did not read the rest would take it for a request.
      exchange.last |=
          !exchange.writeEnded
              || head.status() == 101
              || length == Http1Framing.UNTIL_CLOSE
              || (length == Http1Framing.CHUNKED && Http1Framing.hasTwoReadings(head))
              || !Http1Framing.keepsAlive(head);
    }
    exchange.touch();
    exchange.listener().onHead(head, length < 0 ? HttpStream.UNKNOWN_LENGTH : length);
    return length;
  }

  /** Few proxies mark their own errors, though RFC 9209 has a way to. */
  private static boolean isProxysOwn(MessageHead response) {
    return response.status() == 407
        || response.headers().first("X-Squid-Error") != null
        || (response.status() >= 500
            && PROXY_ERROR
                .matcher(String.join(",", response.headers().all("Proxy-Status")))
                .find());
  }

  /** The connection is free before the listener hears, so that its next request can take it. */
  private void endResponse(Exchange exchange, Headers trailers) {
    exchange.readEnded = true;
    if (exchange.writeEnded) {
      finish(exchange);
    } else {
      connection.setReading(true);
    }
    exchange.listener().onEnd(trailers);
  }

  @Override
  void onWriteEnd(Exchange exchange) {
    if (exchange.readEnded) {
      finish(exchange);
    }
  }

  private void finish(Exchange exchange) {
    current = null;
    if (exchange.last) {
      retire();
    } else {
      rest();
    }
  }

  @Override
  void breakOff(Exchange exchange, @Nullable IOException cause) {
    if (!exchange.headWritten && cause == null) {
      rest();
    } else if (exchange.readEnded && cause == null) {
      retire();
    } else {
      // A response without end must not be read any further, nor a stalled upload waited for.
      leaveOwner();
      connection.flush();
      connection.close();
    }
  }

  @Override
  public void onInputEnd() {
    Exchange exchange = current;
    if (exchange == null) {
      retire();
      return;
    }
    exchange.last = true;
    if (finalHeadRead && !exchange.readEnded && responseFraming == Http1Framing.UNTIL_CLOSE) {
      endResponse(exchange, Headers.EMPTY);
    } else if (!exchange.readEnded) {
      lose(exchange, null);
    }
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    leaveOwner();
    if (current != null) {
      lose(current, cause);
    }
  }

  private void lose(Exchange exchange, @Nullable IOException cause) {
    if (!answering && (used || idleNanos > 0)) {
      origin.keepAlive().dropped(idleNanos, System.nanoTime());
      fail(new StaleConnectionException());
    } else if (cause != null) {
      fail(cause);
    } else {
      fail(
          new EOFException(
              exchange.readEnded
                  ? "it closed the connection during the upload"
                  : answering
                      ? "it closed the connection before the response had ended"
                      : "it closed the connection without an answer"));
    }
  }

  @Override
  public void onDrain() {
    if (current == null) {
      retire();
    }
  }

  @Override
  void onIdle() {
    retire();
  }

  @Override
  void handOver(Protocol next) {
    leaveOwner();
  }
}
