package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.internal.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one target, and the calls that wait for one. A connection that finishes takes
 * the next call itself, so a busy lane never changes threads.
 */
final class Lane {
  private final Sender sender;
  private final Target target;
  private final HttpHost host;
  private final ClientSettings settings;
  private final long timeoutNanos;
  private final List<Connection> all = new ArrayList<>();

  /** The last one used is the first one used again, and so the least likely to have gone stale. */
  private final ArrayDeque<Connection> idle = new ArrayDeque<>();

  private final ArrayDeque<Call> waiting = new ArrayDeque<>();

  Lane(Sender sender, Target target, ClientSettings settings) throws IOException {
    this.sender = sender;
    this.target = target;
    this.settings = settings;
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

  Target target() {
    return target;
  }

  ClientSettings settings() {
    return settings;
  }

  long timeoutNanos() {
    return timeoutNanos;
  }

  Future<AsyncClientEndpoint> connect(@Nullable FutureCallback<AsyncClientEndpoint> callback) {
    return sender.connect(host, callback);
  }

  void engineFailed(Exception cause) {
    sender.engineFailed(cause);
  }

  void openFirstConnection() {
    Connection first = new Connection(this, 1);
    first.open();
    synchronized (this) {
      all.add(first);
      idle.push(first);
    }
  }

  void send(Call call) {
    Connection free;
    int inFlight;
    synchronized (this) {
      if (idle.isEmpty() && all.size() == settings.connections()) {
        waiting.add(call);
        return;
      }
      free = idle.isEmpty() ? addConnection() : idle.pop();
      inFlight = all.size() - idle.size();
    }
    free.start(call, inFlight);
  }

  private Connection addConnection() {
    Connection added = new Connection(this, all.size() + 1);
    all.add(added);
    return added;
  }

  void finished(Connection connection, Call call) {
    Call next;
    int inFlight;
    synchronized (this) {
      next = sender.hasFailed() ? null : waiting.poll();
      if (next == null) {
        idle.push(connection);
      }
      inFlight = all.size() - idle.size();
    }
    sender.finished(call);
    if (next != null) {
      connection.start(next, inFlight);
    }
  }

  synchronized void withdrawWaiting(List<Call> into) {
    into.addAll(waiting);
    waiting.clear();
  }

  void expire(long nowNanos) {
    List<Connection> connections;
    synchronized (this) {
      connections = List.copyOf(all);
    }
    connections.forEach(connection -> connection.expire(nowNanos));
  }
}
