package dev.hrrs.transport.internal.device;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.RecordStamper;
import dev.hrrs.streams.spi.ReplyChannel;
import dev.hrrs.transport.internal.TcpStore;
import java.io.Closeable;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * The queue that the connections of one input feed. At a stop it first takes what they have sent.
 */
final class PeerInput {
  private static final long QUEUE_BYTES = 4 << 20;
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LONGEST_DRAIN_NANOS = TimeUnit.SECONDS.toNanos(5);

  final String name;
  final ReadOptions options;
  final RecordQueue queue;
  final RecordStamper stamper = new RecordStamper();
  final Set<Peer> peers = ConcurrentHashMap.newKeySet();
  final boolean wantsReplies;
  final AtomicLong connections = new AtomicLong();
  final AtomicLong bodyBudget = new AtomicLong(Runtime.getRuntime().maxMemory() / 4);

  /** When a peer last sent, or was waiting to. */
  volatile long activeNanos = System.nanoTime();

  private long stopNanos;
  private boolean drained;

  PeerInput(String name, ReadOptions options) {
    this.name = name;
    this.options = options;
    wantsReplies = options.settings().containsKey(ReplyChannel.WANTED);
    queue = new RecordQueue(name, options.withStopSignal(this::isDrained), QUEUE_BYTES);
  }

  private boolean isDrained() {
    if (drained || !options.isStopping()) {
      return drained;
    }
    long now = System.nanoTime();
    stopNanos = stopNanos == 0 ? now : stopNanos;
    boolean quiet =
        now - activeNanos > QUIET_NANOS
            && now - stopNanos > QUIET_NANOS
            && peers.stream().noneMatch(Peer::isPaused);
    if (quiet || now - stopNanos > LONGEST_DRAIN_NANOS) {
      drained = true;
      options.note(
          "connections that were still sending at the end, and were reset",
          quiet ? 0 : peers.size());
      peers.stream()
          .map(peer -> CompletableFuture.runAsync(() -> peer.stop(quiet), peer.connection.loop()))
          .toList()
          .forEach(CompletableFuture::join);
    }
    return drained;
  }

  /** Serves the listener's connections, and closes it with the queue. */
  RecordQueue serve(
      TcpListener listener, Function<Connection, Protocol> protocols, Closeable afterwards) {
    listener.start(protocols);
    return queue.closing(
        () -> {
          try (afterwards) {
            TcpStore.close(listener, Duration.ofSeconds(1), options);
          }
        });
  }
}
