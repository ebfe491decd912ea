package dev.hrrs.replayer;

import java.net.InetSocketAddress;

/**
 * Hears of the local end of each connection that a replay makes. It is called from several threads,
 * and must not block.
 */
public interface ConnectionListener {
  void opened(InetSocketAddress local);

  void closed(InetSocketAddress local);
}
