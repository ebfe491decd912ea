package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.replayer.HttpVersions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one target, and the calls that wait for one. A connection that finishes takes
 * the next call itself, so a busy pool never changes threads.
 */
final class ConnectionPool {
  private static final long SHORTEST_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final CallSender sender;
  private final TargetUrl target;
  private final HostRewrite hostRewrite;
  private final HttpHost host;
  private final ClientSettings settings;
  private final long timeoutNanos;
  private final List<TargetConnection> all = new ArrayList<>();

  /** The last one used is the first one used again, and so the least likely to have gone stale. */
  private final ArrayDeque<TargetConnection> idle = new ArrayDeque<>();

  private final ArrayDeque<Call> waiting = new ArrayDeque<>();

  /** Calls that their session held back go ahead of the later ones that came meanwhile. */
  private final PriorityQueue<Call> overtaken =
      new PriorityQueue<>(Comparator.comparingLong(call -> call.position().sequence()));

  /** Connections that are about to be free, and make a new one needless. */
  private int finishing;

  private volatile long idleLimitNanos = Long.MAX_VALUE;

  ConnectionPool(CallSender sender, TargetUrl target, ClientSettings settings) throws IOException {
    this.sender = sender;
    this.target = target;
    this.settings = settings;
    this.hostRewrite = new HostRewrite(target, settings);
    this.timeoutNanos = settings.timeout().toNanos();
    try {
      // Looked up once, since a lookup on the I/O thread would stall every other request.
      host =
          new HttpHost(
              target.scheme(),
              InetAddress.getByName(target.host()),
              target.host().replaceAll("[\\[\\]]", ""),
              target.port());
    } catch (UnknownHostException unknown) {
      throw new IOException(
          "the target's host " + Text.quote(target.host()) + " is unknown; check its spelling",
          unknown);
    }
  }

  TargetUrl target() {
    return target;
  }

  HostRewrite hostRewrite() {
    return hostRewrite;
  }

  OpenStreams streams() {
    return sender.streams();
  }

  ClientSettings settings() {
    return settings;
  }

  long timeoutNanos() {
    return timeoutNanos;
  }

  Future<AsyncClientEndpoint> connect(
      HttpVersionPolicy version, @Nullable FutureCallback<AsyncClientEndpoint> callback) {
    return sender.connect(host, version, callback);
  }

  HttpVersionPolicy versionFor(WireRequest request) {
    if (settings.versions() == HttpVersions.NEGOTIATE && target.isSecure()) {
      return HttpVersionPolicy.NEGOTIATE;
    }
    return settings.versions() == HttpVersions.HTTP_2 || request.isGrpc()
        ? HttpVersionPolicy.FORCE_HTTP_2
        : HttpVersionPolicy.FORCE_HTTP_1;
  }

  long idleLimitNanos() {
    return idleLimitNanos;
  }

  /**
   * A request crossed the server's closing of an idle connection. It cannot be retried, but the
   * next need not do the same.
   */
  synchronized void closedAfter(long idleNanos) {
    if (idleNanos > SHORTEST_IDLE_NANOS) {
      idleLimitNanos = Math.min(idleLimitNanos, idleNanos * 3 / 4);
    }
  }

  KeptBody newKeptBody(int limit) {
    return sender.newKeptBody(limit);
  }

  void engineFailed(Exception cause) {
    sender.engineFailed(cause);
  }

  /** Opens one more connection, and returns whether to go on. */
  boolean openAhead(WireRequest request, BooleanSupplier handshake) {
    TargetConnection connection;
    synchronized (this) {
      connection = addConnection();
    }
    boolean ready = connection.open(request) && handshake.getAsBoolean();
    if (!ready) {
      connection.disconnect();
    }
    synchronized (this) {
      idle.addLast(connection);
      return ready && all.size() < settings.connections();
    }
  }

  void send(Call call) {
    synchronized (this) {
      (waiting.isEmpty() || waiting.getLast().position().sequence() <= call.position().sequence()
              ? waiting
              : overtaken)
          .add(call);
    }
    startWaiting();
  }

  void startWaiting() {
    while (true) {
      Call next;
      TargetConnection free;
      int inFlight;
      synchronized (this) {
        if (idle.isEmpty() && (finishing > 0 || all.size() == settings.connections())) {
          return;
        }
        Queue<Call> queue =
            overtaken.isEmpty()
                    || (!waiting.isEmpty()
                        && waiting.element().position().sequence()
                            < overtaken.element().position().sequence())
                ? waiting
                : overtaken;
        if (queue.isEmpty() || !sender.mayStart(queue.element())) {
          return;
        }
        next = queue.remove();
        free = idle.isEmpty() ? addConnection() : idle.pop();
        inFlight = all.size() - idle.size() - finishing;
      }
      free.start(next, inFlight);
    }
  }

  private TargetConnection addConnection() {
    TargetConnection added = new TargetConnection(this, all.size() + 1);
    all.add(added);
    return added;
  }

  void finished(TargetConnection connection, Call call) {
    synchronized (this) {
      finishing++;
    }
    try {
      call.finish();
    } catch (RuntimeException | Error ourFault) {
      sender.engineFailed(ourFault);
    }
    synchronized (this) {
      finishing--;
      idle.push(connection);
    }
    startWaiting();
  }

  synchronized void withdrawWaiting(List<Call> into) {
    into.addAll(waiting);
    into.addAll(overtaken);
    waiting.clear();
    overtaken.clear();
  }

  void expire(long nowNanos) {
    List<TargetConnection> connections;
    synchronized (this) {
      connections = List.copyOf(all);
    }
    connections.forEach(connection -> connection.expire(nowNanos));
  }
}
