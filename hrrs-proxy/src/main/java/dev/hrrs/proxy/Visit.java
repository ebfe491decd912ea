package dev.hrrs.proxy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.api.internal.Text;
import dev.hrrs.http.internal.Message;
import dev.hrrs.http.internal.MessageHead;
import dev.hrrs.http.internal.Wire;
import dev.hrrs.replayer.internal.send.Target;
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
final class Visit {
  private static final int IDLE_MILLIS = 75_000;
  private static final String PROCESS = Long.toString(System.currentTimeMillis(), 36) + "-";
  private static final AtomicLong NUMBERS = new AtomicLong();

  final Wire client;
  final Upstream upstream;
  final ProxySettings settings;
  final ExecutorService threads;
  final Tally notes;
  private final Target target;
  private final String name = PROCESS + NUMBERS.incrementAndGet();
  private final String address;
  private final String scheme;
  private final AtomicBoolean busy = new AtomicBoolean();
  private long requests;

  Visit(Socket socket, ProxySettings settings, Target target, ExecutorService threads, Tally notes)
      throws IOException {
    this.client = new Wire(socket);
    this.upstream = new Upstream(target, settings);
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
      for (Incoming request = next();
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

  private @Nullable Incoming next() throws IOException {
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
      Incoming request =
          new Incoming(head, Wire.bodyLength(head, ""), Instant.now(), System.nanoTime());
      client.invite(head, request.length());
      return request;
    } catch (ProtocolException invalid) {
      notes.add("requests were refused as malformed or ambiguous");
      send(page(400, "text/plain", Text.cause(invalid) + "\n"), "", true);
      return null;
    }
  }

  static Message page(int status, String type, String text) {
    return new Message(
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
  Message gatewayError(IOException cause) {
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

  Message denial() {
    notes.add("requests were denied");
    return page(502, "text/html", settings.denialPage());
  }

  MessageHead forTarget(MessageHead head, long length) {
    return Heads.toTarget(head, length, target, address, scheme);
  }

  Message readWhole(Incoming request) throws IOException {
    return client.readBody(
        request.head(), request.length(), settings.maxPayloadBytes(), null, false);
  }

  /** Asks the target with a request that is in memory, and reads all of its answer. */
  Message ask(Message request) throws IOException {
    MessageHead head =
        upstream.exchange(
            request.head(),
            wire -> {
              wire.writeHead(forTarget(request.head(), request.payload().size()));
              wire.write(request.payload());
              wire.flush();
              return Upstream.awaitHead(wire);
            });
    long length = Wire.bodyLength(head, request.head().method());
    Message response =
        upstream.wire().readBody(head, length, settings.maxPayloadBytes(), null, false);
    upstream.release(head, length);
    return response;
  }

  void send(Message response, String method, boolean last) throws IOException {
    MessageHead head = response.head();
    boolean empty = response.payload().size() == 0 && Wire.bodyLength(head, method) != 0;
    client.writeHead(
        Heads.toClient(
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
  void answer(Incoming incoming, Message request, Message response) throws IOException {
    settings.recorder().accept(toRecord(incoming, request, response));
    send(response, request.head().method(), !incoming.keepsAlive());
  }

  HttpRequestRecord toRecord(Incoming incoming, Message request, @Nullable Message response) {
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
