package dev.hrrs.proxy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.net.spi.websocket.WebSocketDecoder;
import dev.hrrs.replayer.HttpVersions;
import dev.hrrs.replayer.spi.FailureCauses;
import dev.hrrs.replayer.spi.SendCheck;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One client's connection, with the steps that the modes are made of. It is used on its loop. */
final class ClientConnection implements HttpServer.Handler {

  private static final String MALFORMED = "requests were refused as malformed or ambiguous";
  private static final String PROCESS = Long.toString(System.currentTimeMillis(), 36) + "-";
  private static final AtomicLong NUMBERS = new AtomicLong();

  /** What all connections of a proxy have in common. */
  record Shared(
      ProxySettings settings,
      TargetUrl target,
      ProxyMode mode,
      ReasonCounts notes,
      AtomicLong bodyBudget) {}

  private final Shared shared;
  private final Loop loop;
  private final ConnectionPool.Client upstream;
  private final String name = newName();
  private final String address;
  private final String scheme;
  private long requests;

  ClientConnection(Connection client, Shared shared, ConnectionPool pool) {
    this.shared = shared;
    loop = client.loop();
    upstream = pool.newClient(1);
    address = HttpSyntax.address(client.remote().getAddress());
    scheme = shared.settings().serverTls() == null ? "http" : "https";
  }

  @Override
  public StreamListener onStream(HttpStream stream, MessageHead head) {
    String target = HttpSyntax.originForm(head.target());
    // Anything but a path would change the meaning of what it is joined to, such as a host.
    if (head.method().equals("CONNECT")
        || !(target.startsWith("/") || target.equals("*"))
        || !SendCheck.isUnbroken(target)
        || head.headers().all("Host").size() > 1) {
      note(MALFORMED);
      return new Refusal(stream);
    }
    return shared
        .mode()
        .serve(this, new IncomingRequest(stream, head, Instant.now(), System.nanoTime()));
  }

  @Override
  public void onMalformed(IOException cause) {
    if (cause instanceof ProtocolException) {
      note(MALFORMED);
    }
  }

  @Override
  public void onClosed() {
    upstream.close();
  }

  static String newName() {
    return PROCESS + NUMBERS.incrementAndGet();
  }

  /** For the messages that follow a WebSocket's upgrade. */
  MessageTap tap(
      HttpRequestRecord upgrade,
      Connection client,
      Connection server,
      @Nullable ShadowInstances shadows) {
    MessageOutput output = new MessageOutput(shared, loop, shadows);
    return new MessageTap(
        client,
        server,
        new WebSocketDecoder(upgrade, output.newRecorder(name, upgrade.id(), address)),
        output);
  }

  Loop loop() {
    return loop;
  }

  long silenceNanos() {
    return TimeUnit.NANOSECONDS.convert(shared.settings().timeout());
  }

  AtomicLong bodyBudget() {
    return shared.bodyBudget();
  }

  int maxPayloadBytes() {
    return shared.settings().maxPayloadBytes();
  }

  KeptBody newKeptBody(long length) {
    return new KeptBody(bodyBudget(), maxPayloadBytes(), length);
  }

  void openTarget(IncomingRequest request, ClientListener listener, boolean anew) {
    if (anew) {
      upstream.openNew(versionFor(request), listener);
    } else {
      upstream.open(versionFor(request), listener);
    }
  }

  /** The client's own version, as far as the target is known to have it. */
  private HttpVersion versionFor(IncomingRequest request) {
    HttpVersions wanted = shared.settings().httpVersions();
    boolean multiplexed = request.stream().isMultiplexed();
    if (!multiplexed && ForwardedHeads.asksForUpgrade(request.head())) {
      return HttpVersion.HTTP_1;
    }
    if (wanted == HttpVersions.HTTP_2
        || (multiplexed && HttpSyntax.isGrpc(request.head().headers()))) {
      return HttpVersion.HTTP_2;
    }
    return wanted == HttpVersions.HTTP_1_1 || (!multiplexed && shared.target().isSecure())
        ? HttpVersion.HTTP_1
        : HttpVersion.ANY;
  }

  MessageHead forTarget(MessageHead head, long length, boolean multiplexed) {
    return ForwardedHeads.toTarget(head, length, multiplexed, shared.target(), address, scheme);
  }

  void note(String what) {
    shared.notes().add(what);
  }

  /** Counts an exchange that failed on the client's side. */
  void brokeOff(IOException cause, boolean requestWasWhole) {
    note(
        loop.isDraining()
            ? "requests were cut off at the end"
            : cause instanceof ProtocolException && !requestWasWhole
                ? MALFORMED
                : "exchanges broke off");
  }

  /** Counts a failure of the target's, and gives the page for it. */
  HttpMessage gatewayError(IOException cause) {
    boolean late = cause instanceof SocketTimeoutException;
    note(
        "requests got no answer from "
            + shared.target()
            + " ("
            + (Text.cause(cause).startsWith("the proxy ")
                ? Text.cause(cause)
                : FailureCauses.nameOf(cause))
            + ")");
    return WholeExchange.page(late ? 504 : 502, "text/plain", "The service did not answer.\n");
  }

  HttpMessage uploadTimeout() {
    note("requests got 408, since their upload paused for --idle-timeout");
    return WholeExchange.page(408, "text/plain", "The rest of the request did not come.\n");
  }

  HttpMessage denial() {
    note("requests were denied");
    return WholeExchange.page(502, "text/html", shared.settings().denialPage());
  }

  void record(HttpRequestRecord exchange) {
    shared.settings().recorder().accept(exchange);
  }

  HttpRequestRecord toRecord(
      IncomingRequest incoming,
      HttpMessage request,
      @Nullable HttpMessage response,
      long endNanos) {
    return request
        .toRecord()
        .id(name + "-" + ++requests)
        .timestamp(incoming.time())
        .connection(name)
        .client(address)
        .scheme(scheme)
        .response(
            response == null
                ? null
                : response.toResponse().withDuration(Duration.ofNanos(endNanos - incoming.nanos())))
        .build();
  }

  /** Answers a request that is meant for a forward proxy, or is ambiguous. */
  private record Refusal(HttpStream stream) implements StreamListener {

    @Override
    public void onHead(MessageHead head, long length) {
      WholeExchange.send(
          stream,
          ForwardedHeads.closing(
              WholeExchange.page(
                  400,
                  "text/plain",
                  "this is a reverse proxy, for requests with a path and one Host\n")),
          head.method());
      stream.abort();
    }

    @Override
    public void onBody(ByteBuffer bytes) {}

    @Override
    public void onEnd(Headers trailers) {}

    @Override
    public void onFailure(IOException cause) {}
  }
}
