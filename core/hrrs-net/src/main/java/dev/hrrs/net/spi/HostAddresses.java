package dev.hrrs.net.spi;

import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A host's addresses, taken in turn. Any thread may use it, and none but its own waits for DNS. */
public final class HostAddresses {

  /**
   * The JVM's cache, which keeps a name for 30 seconds by default, decides how often DNS is asked.
   */
  private static final Duration REFRESH = Duration.ofSeconds(1);

  private static final long SHUN_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final Executor RESOLVERS =
      Executors.newCachedThreadPool(Threads.named("hrrs-resolver"));

  /** Asks for a name's addresses, and may block. */
  @FunctionalInterface
  public interface Lookup {
    List<InetAddress> addresses() throws IOException;
  }

  private final Lookup lookup;
  private final Map<InetAddress, Long> failedAt = new ConcurrentHashMap<>();
  private final AtomicInteger turn = new AtomicInteger();
  private volatile List<InetAddress> known = List.of();
  private volatile long askedNanos;
  private @Nullable CompletableFuture<List<InetAddress>> asking;

  public HostAddresses(Lookup lookup) {
    this.lookup = lookup;
  }

  /** With a {@code local} address, only those of its family can be reached. */
  public static HostAddresses of(String host, @Nullable InetAddress local) {
    return new HostAddresses(
        () -> {
          List<InetAddress> all = List.of(InetAddress.getAllByName(host));
          List<InetAddress> reachable =
              all.stream()
                  .filter(
                      one -> local == null || one.getAddress().length == local.getAddress().length)
                  .toList();
          return reachable.isEmpty() ? all : reachable;
        });
  }

  /** Looks the name up on this thread. */
  public void resolve() throws IOException {
    askedNanos = System.nanoTime();
    List<InetAddress> found = lookup.addresses();
    if (found.isEmpty()) {
      throw new UnknownHostException("the name has no address");
    }
    // Servers shuffle their answers, which would upset the turns.
    if (!Set.copyOf(found).equals(Set.copyOf(known))) {
      known = List.copyOf(found);
      failedAt.keySet().retainAll(found);
    }
  }

  /** Whether the name still has this address. */
  public boolean has(InetAddress address, long nowNanos) {
    refreshIfOld(nowNanos);
    return known.contains(address);
  }

  /** The address whose turn it is among those that work; null unless there are several. */
  public @Nullable InetAddress next() {
    List<InetAddress> all = known;
    for (int i = 0; all.size() > 1 && i < all.size(); i++) {
      InetAddress address = all.get(Math.floorMod(turn.getAndIncrement(), all.size()));
      if (!isShunned(address)) {
        return address;
      }
    }
    return null;
  }

  /**
   * All of them, from {@code first} or else the next in turn. Those that failed lately come last.
   */
  CompletableFuture<List<InetAddress>> toTry(@Nullable InetAddress first) {
    if (known.isEmpty()) {
      return refresh().thenApply(found -> inOrder(first));
    }
    refreshIfOld(System.nanoTime());
    return CompletableFuture.completedFuture(inOrder(first));
  }

  private List<InetAddress> inOrder(@Nullable InetAddress first) {
    List<InetAddress> order = new ArrayList<>(known);
    Collections.rotate(order, -Math.max(0, order.indexOf(first == null ? next() : first)));
    // A whole family may be unreachable, so the second try is with the other (RFC 8305, section 4).
    for (int i = 1; i < order.size(); i++) {
      if (order.get(i).getAddress().length != order.get(0).getAddress().length) {
        order.add(1, order.remove(i));
        break;
      }
    }
    List<InetAddress> shunned = order.stream().filter(this::isShunned).toList();
    order.sort(Comparator.comparing(shunned::contains));
    return order;
  }

  void failed(InetAddress address) {
    failedAt.put(address, System.nanoTime());
  }

  void worked(InetAddress address) {
    failedAt.remove(address);
  }

  private boolean isShunned(InetAddress address) {
    Long failed = failedAt.get(address);
    return failed != null && System.nanoTime() - failed < SHUN_NANOS;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // If it fails, the addresses that are known stay.
  private void refreshIfOld(long nowNanos) {
    if (nowNanos - askedNanos > REFRESH.toNanos()) {
      askedNanos = nowNanos;
      refresh();
    }
  }

  private synchronized CompletableFuture<List<InetAddress>> refresh() {
    if (asking == null || asking.isDone()) {
      CompletableFuture<List<InetAddress>> answer = new CompletableFuture<>();
      asking = answer;
      RESOLVERS.execute(
          () -> {
            try {
              resolve();
              answer.complete(known);
            } catch (IOException | RuntimeException unknown) {
              answer.completeExceptionally(unknown);
            }
          });
    }
    return asking;
  }
}
