package dev.hrrs.transport.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Http1Connection;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.streams.spi.RecordQueue;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Records each request and answers 204. It never waits for the output, since nginx would hold up
 * its own client.
 */
final class MirrorServer {
  private static final long QUEUE_BYTES = 16 << 20;
  private static final int IDLE_MILLIS = 75_000;
  private static final int BODY_MILLIS = 10_000;
  private static final List<String> CLIENT_HEADERS =
      List.of("X-Real-IP", "X-Envoy-External-Address", "X-Forwarded-For");

  /** Envoy marks its copies by adding this to the host. */
  private static final Pattern SHADOW = Pattern.compile("-shadow(?=(:\\d+)?$)");

  final RecordQueue queue;
  private final String name;
  private final ReadOptions options;
  private final String idPrefix =
      Long.toString(ThreadLocalRandom.current().nextLong(1L << 50), 36) + "-";
  private final AtomicLong numbers = new AtomicLong();

  MirrorServer(String name, ReadOptions options) {
    this.name = name;
    this.options = options;
    queue = new RecordQueue(name, options, QUEUE_BYTES);
  }

  void serve(Socket socket) throws IOException {
    Http1Connection wire = new Http1Connection(socket);
    for (boolean open = true; open; ) {
      MessageHead head = null;
      int status;
      try {
        socket.setSoTimeout(IDLE_MILLIS);
        head = wire.readHead();
        if (head == null) {
          return;
        }
        status = queue.offer(read(wire, head)) == RecordQueue.Offer.ENDED ? 503 : 204;
        open =
            status == 204
                && head.protocol().equals("HTTP/1.1")
                && !HttpSyntax.isListed(
                    "close", String.join(",", head.headers().all("Connection")));
      } catch (IOException failure) {
        if (head == null
            && !(failure instanceof ProtocolException || failure instanceof EOFException)) {
          return;
        }
        queue.add(
            new Skip(
                name + ", a request from " + HttpSyntax.address(socket.getInetAddress()),
                Skip.DAMAGED,
                failure instanceof SocketTimeoutException
                    ? "its body did not come"
                    : Text.cause(failure)),
            null);
        status = 400;
        open = false;
      }
      wire.writeHead(
          new MessageHead(
              "",
              "",
              status,
              "HTTP/1.1",
              open ? Headers.EMPTY : Headers.of("Connection", "close")));
      wire.flush();
    }
  }

  private HttpRequestRecord read(Http1Connection wire, MessageHead head) throws IOException {
    Instant time = Instant.now();
    if (!head.isRequest()) {
      throw new ProtocolException("it is a response");
    }
    long length = Http1Connection.bodyLength(head, "");
    wire.socket().setSoTimeout(BODY_MILLIS);
    wire.invite(head, length);
    HttpMessage request = wire.readBody(head, length, options.maxPayloadBytes(), null, false);
    Headers headers = head.headers();
    String host = headers.first("Host");
    String scheme = headers.first("X-Forwarded-Proto");
    // The connection and the protocol are the mirroring proxy's, and say nothing of the client.
    return request
        .toRecord()
        .id(idPrefix + numbers.incrementAndGet())
        .timestamp(time)
        .protocol(null)
        .scheme(scheme != null && scheme.matches("https?") ? scheme : null)
        .client(client(headers))
        .headers(
            host != null && host.contains("-shadow")
                ? headers.with("Host", SHADOW.matcher(host).replaceFirst(""))
                : headers)
        .build();
  }

  private static @Nullable String client(Headers headers) {
    return CLIENT_HEADERS.stream()
        .flatMap(header -> headers.all(header).stream())
        .map(value -> value.split(",", 2)[0].strip())
        .filter(address -> !address.isEmpty())
        .findFirst()
        .orElse(null);
  }
}
