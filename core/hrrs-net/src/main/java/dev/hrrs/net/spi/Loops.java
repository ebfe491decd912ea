package dev.hrrs.net.spi;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** The I/O threads of one tool, and the connections on them. */
public final class Loops implements Closeable {

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long CLOSE_SECONDS = 5;

  final AtomicInteger open = new AtomicInteger();
  final EventLoopGroup netty;
  private final List<Loop> all = new ArrayList<>();
  private final Consumer<Throwable> onFault;
  private volatile boolean draining;

  /** A fault of ours ends its connection, and is logged. */
  public Loops(String name, int count) {
    this(
        name, count, fault -> LoggerFactory.getLogger(Loops.class).error("{} failed", name, fault));
  }

  /** {@code onFault} hears of what our own code throws on a loop. */
  public Loops(String name, int count, Consumer<Throwable> onFault) {
    this.onFault = onFault;
    netty = Transport.newGroup(count, new DefaultThreadFactory(name, true));
    for (EventExecutor each : netty) {
      all.add(new Loop((EventLoop) each, this));
    }
  }

  /** Half of the processors, since other threads have work to do on each record too. */
  public static int defaultCount() {
    return Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
  }

  public List<Loop> all() {
    return List.copyOf(all);
  }

  Loop of(EventLoop netty) {
    return all.stream().filter(loop -> loop.netty.equals(netty)).findFirst().orElseThrow();
  }

  void report(Throwable fault) {
    onFault.accept(fault);
  }

  public boolean isDraining() {
    return draining;
  }

  /** Has each connection finish its work and close in good order, and waits at most this long. */
  public void drain(Duration patience) {
    draining = true;
    onEach(Connection::drain);
    long deadline = System.nanoTime() + patience.toNanos();
    while (open.get() > 0
        && deadline - System.nanoTime() > 0
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  /** Closes what is still open. Its protocols have heard of that when this returns. */
  @Override
  public void close() {
    if (!netty.isShuttingDown()) {
      draining = true;
      onEach(Connection::close);
      netty
          .shutdownGracefully(0, 1, TimeUnit.SECONDS)
          .awaitUninterruptibly(CLOSE_SECONDS, TimeUnit.SECONDS);
    }
  }

  private void onEach(Consumer<Connection> action) {
    if (netty.isShuttingDown()) {
      return;
    }
    CountDownLatch done = new CountDownLatch(all.size());
    for (Loop loop : all) {
      loop.execute(
          () -> {
            try {
              loop.forEachConnection(action);
            } finally {
              done.countDown();
            }
          });
    }
    try {
      if (!done.await(CLOSE_SECONDS, TimeUnit.SECONDS)) {
        LoggerFactory.getLogger(Loops.class).warn("an I/O thread is stuck");
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
