package dev.hrrs.net.internal;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.Origin;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP/2 connections from one loop to one origin. Another is opened when they have all the
 * streams that the server allows, or to reach another of its addresses.
 */
public final class Http2Pool implements Connector.Callback, Http2Client.Owner {

  /** A request that has no stream yet. */
  public record Waiter(
      ConnectionPool.Client client, HttpVersion version, ClientListener listener, long sinceNanos) {

    public Waiter(ConnectionPool.Client client, HttpVersion version, ClientListener listener) {
      this(client, version, listener, System.nanoTime());
    }
  }

  private static final long BACK_OFF_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final Origin origin;
  private final Loop loop;
  private final List<Http2Client> ready = new ArrayList<>();
  private final Queue<Waiter> waiting = new ArrayDeque<>();
  private int connecting;
  private boolean backingOff;
  private int streamsPerConnection = Integer.MAX_VALUE;

  public Http2Pool(Origin origin, Loop loop) {
    this.origin = origin;
    this.loop = loop;
  }

  /** {@code turn} is the address to prefer. */
  public void open(Waiter waiter, @Nullable InetAddress turn) {
    Http2Client chosen = waiting.isEmpty() ? withRoom(turn) : null;
    if (chosen == null) {
      waiting.add(waiter);
      serveWaiting();
      return;
    }
    if (turn != null
        && !backingOff
        && connecting == 0
        && ready.stream().noneMatch(connection -> connection.address().equals(turn))) {
      connect(turn);
    }
    chosen.open(waiter.listener());
  }

  private @Nullable Http2Client withRoom(@Nullable InetAddress turn) {
    long now = System.nanoTime();
    Http2Client found = null;
    for (int i = ready.size() - 1; i >= 0; i--) {
      Http2Client connection = ready.get(i);
      if (!origin.addresses().has(connection.address(), now)) {
        ready.remove(i);
        connection.onDrain();
      } else if (connection.hasRoom() && (found == null || !found.address().equals(turn))) {
        found = connection;
      }
    }
    return found;
  }

  private void serveWaiting() {
    waiting.removeIf(waiter -> waiter.listener().hasGivenUp());
    while (!waiting.isEmpty()) {
      Http2Client connection = withRoom(null);
      if (connection == null) {
        break;
      }
      connection.open(waiting.remove().listener());
    }
    while (!backingOff && (long) connecting * streamsPerConnection < waiting.size()) {
      connect(null);
    }
  }

  private void connect(@Nullable InetAddress first) {
    connecting++;
    Connector.start(origin, loop, HttpVersion.HTTP_2, first, this);
  }

  /** Takes a connection on which TLS has chosen HTTP/2 unexpectedly. */
  public void adopt(Connection connection) {
    connecting++;
    connected(connection, true);
  }

  @Override
  public void connected(Connection connection, boolean http2) {
    if (http2) {
      Http2Client.start(connection, origin, this);
      return;
    }
    connecting--;
    boolean taken = false;
    for (Waiter waiter : takeWaiting()) {
      if (waiter.version() == HttpVersion.HTTP_2) {
        waiter.listener().onFailure(new ProtocolException("the server does not offer HTTP/2"));
      } else if (taken) {
        waiter.client().open(waiter.version(), waiter.listener());
      } else {
        taken = true;
        waiter.client().adopt(connection).open(waiter.version(), waiter.listener());
      }
    }
    if (!taken) {
      connection.closeInStages();
    }
  }

  private List<Waiter> takeWaiting() {
    List<Waiter> all = List.copyOf(waiting);
    waiting.clear();
    return all;
  }

  @Override
  public void ready(Http2Client connection) {
    connecting--;
    streamsPerConnection = Math.max(1, connection.maxStreams());
    // One that fell back to an address in use was not needed.
    if (waiting.isEmpty()
        && ready.stream()
            .anyMatch(other -> other.hasRoom() && other.address().equals(connection.address()))) {
      connection.onDrain();
      return;
    }
    ready.add(connection);
    serveWaiting();
  }

  @Override
  public void failed(IOException cause) {
    connecting--;
    // A server that takes no more connections still frees streams on those that it has.
    boolean hopeful = ready.stream().anyMatch(Http2Client::isUsable);
    long patience =
        hopeful || connecting > 0
            ? TimeUnit.NANOSECONDS.convert(origin.route().connectTimeout())
            : -1;
    if (hopeful && connecting == 0 && !backingOff) {
      backingOff = true;
      loop.after(
          BACK_OFF_NANOS,
          () -> {
            backingOff = false;
            serveWaiting();
          });
    }
    long now = System.nanoTime();
    List<Waiter> late = new ArrayList<>();
    while (!waiting.isEmpty() && now - waiting.element().sinceNanos() > patience) {
      late.add(waiting.remove());
    }
    late.forEach(waiter -> waiter.listener().onFailure(cause));
  }

  /** Closes its connections, each once it is idle. */
  public void drain() {
    List.copyOf(ready).forEach(Http2Client::onDrain);
  }

  @Override
  public void streamEnded() {
    if (!waiting.isEmpty()) {
      serveWaiting();
    }
  }

  @Override
  public void gone(Http2Client connection) {
    ready.remove(connection);
  }
}
