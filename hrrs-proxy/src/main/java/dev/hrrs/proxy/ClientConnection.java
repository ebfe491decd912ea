package dev.hrrs.proxy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Http1Connection;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One client's connection, with the steps that the modes are made of. */
final class ClientConnection {
  private static final int IDLE_MILLIS = 75_000;
  private static final String PROCESS = Long.toString(System.currentTimeMillis(), 36) + "-";
  private static final AtomicLong NUMBERS = new AtomicLong();

  final Http1Connection client;
  final UpstreamConnection upstream;
  final ProxySettings settings;
  final ExecutorService threads;
  final ReasonCounts notes;
  private final TargetUrl target;
  private final String name = PROCESS + NUMBERS.incrementAndGet();
  private final String address;
  private final String scheme;
  private final AtomicBoolean busy = new AtomicBoolean();
  private long requests;

  ClientConnection(
      Socket socket,
      ProxySettings settings,
      TargetUrl target,
      ExecutorService threads,
      ReasonCounts notes)
      throws IOException {
    this.client = new Http1Connection(socket);
    this.upstream = new UpstreamConnection(target, settings);
    this.settings = settings;
    this.target = target;
    this.threads = threads;
    this.notes = notes;
    address = HttpSyntax.address(socket.getInetAddress());
    scheme = settings.serverTls() == null ? "http" : "https";
    socket.setSoTimeout(IDLE_MILLIS);
  }

  void serve(Proxy.Mode mode) {
    try {
      for (IncomingRequest request = next();
          request != null && mode.serve(this, request) && request.keepsAlive();
          request = next()) {
        busy.set(false);
      }
    } catch (IOException clientIsGone) {
      notes.add("exchanges broke off", busy.get() ? 1 : 0);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      close();
    }
  }

  private @Nullable IncomingRequest next() throws IOException {
    try {
      MessageHead head = client.readHead();
      if (head == null || !busy.compareAndSet(false, true)) {
        return null;
      }
      if (!head.isRequest()
          || head.method().equals("CONNECT")
          || head.headers().all("Host").size() > 1) {
        throw new ProtocolException("this is a reverse proxy, for requests with one Host");
      }
      IncomingRequest request =
          new IncomingRequest(
              head, Http1Connection.bodyLength(head, ""), Instant.now(), System.nanoTime());
      client.invite(head, request.length());
      return request;
    } catch (ProtocolException invalid) {
      notes.add("requests were refused as malformed or ambiguous");
      send(page(400, "text/plain", Text.cause(invalid) + "\n"), "", true);
      return null;
    }
  }

  static HttpMessage page(int status, String type, String text) {
    return new HttpMessage(
        new MessageHead(
            "",
            "",
            status,
            "HTTP/1.1",
            Headers.of("Content-Type", type + "; charset=utf-8", "Cache-Control", "no-store")),
        Payload.of(text),
        Headers.EMPTY);
  }

  /** Counts a failure of the target's, and gives the page for it. */
  HttpMessage gatewayError(IOException cause) {
    upstream.close();
    boolean late = cause instanceof SocketTimeoutException;
    notes.add(
        "requests got no answer from "
            + target
            + " ("
            + (late ? "timeout" : cause.getClass().getSimpleName())
            + ")");
    return page(late ? 504 : 502, "text/plain", "The service did not answer.\n");
  }

  HttpMessage denial() {
    notes.add("requests were denied");
    return page(502, "text/html", settings.denialPage());
  }

  MessageHead forTarget(MessageHead head, long length) {
    return ForwardedHeads.toTarget(head, length, target, address, scheme);
  }

  HttpMessage readWhole(IncomingRequest request) throws IOException {
    return client.readBody(
        request.head(), request.length(), settings.maxPayloadBytes(), null, false);
  }

  /** Asks the target with a request that is in memory, and reads all of its answer. */
  HttpMessage ask(HttpMessage request) throws IOException {
    MessageHead head =
        upstream.exchange(
            request.head(),
            wire -> {
              wire.writeHead(forTarget(request.head(), request.payload().size()));
              wire.write(request.payload());
              wire.flush();
              return UpstreamConnection.awaitHead(wire);
            });
    long length = Http1Connection.bodyLength(head, request.head().method());
    HttpMessage response =
        upstream.wire().readBody(head, length, settings.maxPayloadBytes(), null, false);
    upstream.release(head, length);
    return response;
  }

  void send(HttpMessage response, String method, boolean last) throws IOException {
    MessageHead head = response.head();
    boolean empty = response.payload().size() == 0 && Http1Connection.bodyLength(head, method) != 0;
    client.writeHead(
        ForwardedHeads.toClient(
            empty
                ? new MessageHead(
                    "",
                    "",
                    head.status(),
                    head.protocol(),
                    head.headers().with("Content-Length", "0"))
                : head,
            response.payload().size(),
            last));
    if (!method.equals("HEAD")) {
      client.write(response.payload());
    }
    client.flush();
  }

  /** Records an exchange, and sends its response. */
  void answer(IncomingRequest incoming, HttpMessage request, HttpMessage response)
      throws IOException {
    settings.recorder().accept(toRecord(incoming, request, response));
    send(response, request.head().method(), !incoming.keepsAlive());
  }

  HttpRequestRecord toRecord(
      IncomingRequest incoming, HttpMessage request, @Nullable HttpMessage response) {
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
                : response
                    .toResponse()
                    .withDuration(Duration.ofNanos(System.nanoTime() - incoming.nanos())))
        .build();
  }

  /** An upgraded connection has no end to wait for. */
  void markIdle() {
    busy.set(false);
  }

  void closeIfIdle() {
    if (busy.compareAndSet(false, true)) {
      busy.set(false);
      close();
    }
  }

  void close() {
    client.close();
    upstream.close();
  }
}
