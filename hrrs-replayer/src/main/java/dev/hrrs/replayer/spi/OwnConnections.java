package dev.hrrs.replayer.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.replayer.ConnectionListener;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Tells a replay's own requests from other clients' in a live capture. Any thread may use it. */
public final class OwnConnections implements ConnectionListener {
  /** A capture's clock and ours may differ a little. */
  private static final Duration SLACK = Duration.ofSeconds(1);

  /** Bounded by the ports that there are. */
  private final Map<String, Instant> closedAt = new ConcurrentHashMap<>();

  @Override
  public void opened(InetSocketAddress local) {
    closedAt.put(HttpSyntax.endpoint(local.getAddress(), local.getPort()), Instant.MAX);
  }

  @Override
  public void closed(InetSocketAddress local) {
    closedAt.put(
        HttpSyntax.endpoint(local.getAddress(), local.getPort()), Instant.now().plus(SLACK));
  }

  /**
   * Whether this captured request came from one of the replay's ports, while that was the replay's.
   */
  public boolean carried(HttpRequestRecord record) {
    String connection = record.connection();
    Instant closed =
        connection == null
            ? null
            : closedAt.get(connection.substring(0, Math.max(0, connection.indexOf('>'))));
    return closed != null && record.timestamp().isBefore(closed);
  }
}
