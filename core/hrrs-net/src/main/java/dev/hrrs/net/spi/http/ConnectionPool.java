package dev.hrrs.net.spi.http;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.internal.Connector;
import dev.hrrs.net.internal.Http1Client;
import dev.hrrs.net.internal.Http2Pool;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loop;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The connections from one loop to one origin. It is used only on that loop. */
public final class ConnectionPool {

  private static final int LARGE_HEAD_BYTES = 4 << 10;

  private final Origin origin;
  private final Loop loop;
  private final int maxIdle;
  private final Http2Pool multiplexed;

  /** Of all clients, the longest idle first. */
  private final Set<Http1Client> allIdle = new LinkedHashSet<>();

  public ConnectionPool(Origin origin, Loop loop, int maxIdle) {
    this.origin = origin;
    this.loop = loop;
    this.maxIdle = maxIdle;
    multiplexed = new Http2Pool(origin, loop);
  }

  /** It opens up to {@code spread} connections just to take the host's addresses in turn. */
  public Client newClient(int spread) {
    return new Client(spread);
  }

  /** Shares no HTTP/1 connection with another, since some logins, such as NTLM, belong to one. */
  public final class Client implements Http1Client.Owner {

    /**
     * The last one used is the first one used again, and so the least likely to have gone stale.
     */
    private final ArrayDeque<Http1Client> idle = new ArrayDeque<>(1);

    private final int spread;
    private @Nullable Http2Pool forLargeHeads;
    private int opened;
    private boolean closed;

    private Client(int spread) {
      this.spread = spread;
    }

    /** The listener gets its stream before this returns if a connection is ready. */
    public void open(HttpVersion version, ClientListener listener) {
      InetAddress turn = spread > 1 ? origin.addresses().next() : null;
      Http1Client kept = version == HttpVersion.HTTP_2 ? null : takeIdle(turn);
      if (kept != null) {
        kept.open(version, listener);
      } else if (version == HttpVersion.HTTP_2
          || (version == HttpVersion.ANY && origin.takesHttp2())) {
        poolFor(listener.head()).open(new Http2Pool.Waiter(this, version, listener), turn);
      } else {
        connect(version, turn, listener);
      }
    }

    /**
     * A server that finds a head too large may end the whole connection, with others' streams on
     * it.
     */
    private Http2Pool poolFor(MessageHead head) {
      if (head.target().length() + head.fieldBytes() < LARGE_HEAD_BYTES) {
        return multiplexed;
      }
      forLargeHeads = forLargeHeads == null ? new Http2Pool(origin, loop) : forLargeHeads;
      return forLargeHeads;
    }

    /** Opens a connection of its own, even where another is idle. */
    public void openNew(HttpVersion version, ClientListener listener) {
      if (version == HttpVersion.HTTP_2 || (version == HttpVersion.ANY && origin.takesHttp2())) {
        open(version, listener);
      } else {
        connect(version, null, listener);
      }
    }

    private @Nullable Http1Client takeIdle(@Nullable InetAddress turn) {
      long now = System.nanoTime();
      while (!idle.isEmpty()) {
        Http1Client taken = turn == null ? null : idleAt(turn);
        if (taken == null && turn != null && opened < spread) {
          return null;
        }
        taken = taken == null ? idle.getFirst() : taken;
        forget(taken);
        if (taken.isFresh(now)) {
          return taken;
        }
        taken.retire();
      }
      return null;
    }

    private @Nullable Http1Client idleAt(InetAddress address) {
      for (Http1Client connection : idle) {
        if (connection.address().equals(address)) {
          return connection;
        }
      }
      return null;
    }

    private void connect(HttpVersion version, @Nullable InetAddress turn, ClientListener listener) {
      opened++;
      Connector.start(
          origin,
          loop,
          version,
          turn,
          new Connector.Callback() {
            @Override
            public void connected(Connection connection, boolean http2) {
              opened--;
              if (http2) {
                poolFor(listener.head()).adopt(connection);
                open(version, listener);
              } else {
                adopt(connection).open(version, listener);
              }
            }

            @Override
            public void failed(IOException cause) {
              opened--;
              listener.onFailure(cause);
            }
          });
    }

    public Http1Client adopt(Connection connection) {
      opened++;
      return new Http1Client(connection, origin, this);
    }

    @Override
    public void idle(Http1Client connection) {
      if (closed) {
        connection.retire();
        return;
      }
      idle.push(connection);
      if (maxIdle < Integer.MAX_VALUE && allIdle.add(connection) && allIdle.size() > maxIdle) {
        allIdle.iterator().next().retire();
      }
    }

    @Override
    public void gone(Http1Client connection) {
      opened--;
      forget(connection);
    }

    private void forget(Http1Client connection) {
      idle.remove(connection);
      if (maxIdle < Integer.MAX_VALUE) {
        allIdle.remove(connection);
      }
    }

    /** Closes its connections, each once it is idle. */
    public void close() {
      closed = true;
      if (forLargeHeads != null) {
        forLargeHeads.drain();
      }
      List.copyOf(idle).forEach(Http1Client::retire);
    }
  }
}
