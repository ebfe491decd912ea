package dev.hrrs.replayer.internal.send;

import dev.hrrs.replayer.ConnectionListener;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hc.core5.reactor.IOSession;
import org.apache.hc.core5.reactor.IOSessionListener;

/**
 * Reports each connection's local address, before anything is sent on it and when it has closed.
 */
final class ConnectionLog implements IOSessionListener {
  private final ConnectionListener own;
  private final Map<String, InetSocketAddress> open = new ConcurrentHashMap<>();

  ConnectionLog(ConnectionListener own) {
    this.own = own;
  }

  @Override
  public void connected(IOSession session) {
    if (session.getLocalAddress() instanceof InetSocketAddress local) {
      open.put(session.getId(), local);
      own.opened(local);
    }
  }

  @Override
  public void disconnected(IOSession session) {
    InetSocketAddress local = open.remove(session.getId());
    if (local != null) {
      own.closed(local);
    }
  }

  @Override
  public void startTls(IOSession session) {}

  @Override
  public void inputReady(IOSession session) {}

  @Override
  public void outputReady(IOSession session) {}

  @Override
  public void timeout(IOSession session) {}

  @Override
  public void exception(IOSession session, Exception cause) {}
}
