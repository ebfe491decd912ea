package dev.hrrs.transport.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.ReplyChannel;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Records each request and answers 204. It never waits for the output, since nginx would hold up
 * its own client.
 */
final class MirrorServer {
  private static final long QUEUE_BYTES = 16 << 20;
  private static final long BODY_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final List<String> CLIENT_HEADERS =
      List.of("X-Real-IP", "X-Envoy-External-Address", "X-Forwarded-For");

  /** Envoy marks its copies by adding this to the host. */
  private static final Pattern SHADOW = Pattern.compile("-shadow(?=(:\\d+)?$)");

  private static final HttpMessage TAKEN = new HttpMessage(head(204), Payload.EMPTY, Headers.EMPTY);
  private static final HttpMessage ENDED =
      new HttpMessage(head(503, "Connection", "close"), Payload.EMPTY, Headers.EMPTY);

  /** One empty message, which is valid for every protobuf type. */
  private static final HttpMessage GRPC_TAKEN =
      new HttpMessage(
          head(200, "content-type", "application/grpc"),
          Payload.of(new byte[5]),
          Headers.of("grpc-status", "0"));

  final RecordQueue queue;
  private final String name;
  private final ReadOptions options;
  private final String idPrefix =
      Long.toString(ThreadLocalRandom.current().nextLong(1L << 50), 36) + "-";
  private final AtomicLong numbers = new AtomicLong();
  private final AtomicLong bodyBudget = new AtomicLong(Runtime.getRuntime().maxMemory() / 4);

  MirrorServer(String name, ReadOptions options) {
    this.name = name;
    this.options = options;
    queue = new RecordQueue(name, options, QUEUE_BYTES);
  }

  Protocol serve(Connection connection) {
    return HttpServer.serve(
        connection,
        null,
        new HttpServer.Handler() {
          @Override
          public StreamListener onStream(HttpStream stream, MessageHead head) {
            return new Copy(stream);
          }

          @Override
          public void onMalformed(IOException cause) {
            skip(connection, cause);
          }
        });
  }

  private void skip(Connection connection, IOException cause) {
    queue.add(
        new Skip(
            name + ", a request from " + HttpSyntax.address(connection.remote().getAddress()),
            Skip.DAMAGED,
            cause instanceof SocketTimeoutException ? "its body did not come" : Text.cause(cause)),
        null);
  }

  /** One mirrored request. */
  private final class Copy extends WholeExchange {

    private final Instant time = Instant.now();

    Copy(HttpStream stream) {
      super(stream, bodyBudget, options.maxPayloadBytes());
    }

    @Override
    public void onHead(MessageHead request, long length) {
      super.onHead(request, length);
      stream.limitSilence(length == 0 ? 0 : BODY_NANOS);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      if (options.settings().containsKey(ReplyChannel.WANTED)) {
        HttpRequestRecord record =
            toRecord(request, time)
                .withReceipt(
                    Receipt.of(new MirrorReply(stream.connection().loop(), this::respond, TAKEN)));
        if (queue.offer(record) != RecordQueue.Offer.QUEUED) {
          respond(ENDED);
        }
        return;
      }
      boolean ended = queue.offer(toRecord(request, time)) == RecordQueue.Offer.ENDED;
      respond(ended ? ENDED : HttpSyntax.isGrpc(request.head().headers()) ? GRPC_TAKEN : TAKEN);
    }

    /** A gRPC stream may rest or be cancelled, and its messages so far are whole in themselves. */
    @Override
    protected void onCut(IOException cause, HttpMessage start) {
      if (HttpSyntax.isGrpc(start.head().headers()) && start.payload().size() > 0) {
        queue.offer(toRecord(start, time));
      } else {
        skip(stream.connection(), cause);
      }
    }
  }

  private static MessageHead head(int status, String... headers) {
    return new MessageHead("", "", status, "HTTP/1.1", Headers.of(headers));
  }

  private HttpRequestRecord toRecord(HttpMessage request, Instant time) {
    Headers headers = request.head().headers();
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
