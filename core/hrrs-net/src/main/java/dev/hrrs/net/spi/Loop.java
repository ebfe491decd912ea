package dev.hrrs.net.spi;

import dev.hrrs.http.spi.Http1Encoder;
import io.netty.channel.EventLoop;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One I/O thread. Whatever belongs to it is touched by no other, and so needs no lock. */
public final class Loop implements Executor {

  static final int READ_BYTES = 64 << 10;

  final EventLoop netty;
  final Loops group;
  final byte[] readBuffer = new byte[READ_BYTES];
  private final Set<Connection> connections = new HashSet<>();
  private final Http1Encoder encoder = new Http1Encoder();

  Loop(EventLoop netty, Loops group) {
    this.netty = netty;
    this.group = group;
  }

  public boolean isCurrent() {
    return netty.inEventLoop();
  }

  public boolean isDraining() {
    return group.isDraining();
  }

  /** Any thread may call it. After the loops have closed, the task is dropped. */
  @Override
  public void execute(Runnable task) {
    try {
      netty.execute(guarded(task));
    } catch (RejectedExecutionException closed) {
      // Its connections are gone too.
    }
  }

  /** Null if the loops have closed. */
  public @Nullable Future<?> schedule(long delayNanos, Runnable task) {
    try {
      return netty.schedule(guarded(task), delayNanos, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException closed) {
      return null;
    }
  }

  /** As {@link #schedule}, for a task that is never called off. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void after(long delayNanos, Runnable task) {
    schedule(delayNanos, task);
  }

  private Runnable guarded(Runnable task) {
    return () -> runGuarded(task);
  }

  /** For a task that Netty calls back, and whose fault it would only log. */
  public void runGuarded(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error fault) {
      group.report(fault);
    }
  }

  /** Shared by the loop's connections, so what it spells must be written at once. */
  public Http1Encoder encoder() {
    return encoder;
  }

  void add(Connection connection) {
    connections.add(connection);
    group.open.incrementAndGet();
  }

  void remove(Connection connection) {
    if (connections.remove(connection)) {
      group.open.decrementAndGet();
    }
  }

  void forEachConnection(Consumer<Connection> action) {
    List.copyOf(connections).forEach(action);
  }
}
