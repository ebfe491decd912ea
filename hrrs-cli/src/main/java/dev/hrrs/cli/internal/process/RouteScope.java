package dev.hrrs.cli.internal.process;

import static java.util.Objects.requireNonNull;

import dev.hrrs.cli.internal.metrics.LiveMetrics;
import dev.hrrs.pipeline.spi.route.RouteRun;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The route that a thread works for. A command runs there as it does alone, with these in place of
 * the process's own signals, metrics and name.
 *
 * @param run null while the route is only checked
 */
public record RouteScope(
    String name,
    Path directory,
    boolean needsPeers,
    boolean isWatched,
    @Nullable RouteRun run,
    Consumer<LiveMetrics> metrics) {
  /** Inherited, since a command starts threads of its own. */
  private static final InheritableThreadLocal<RouteScope> CURRENT = new InheritableThreadLocal<>();

  /** Null outside {@code hrrs run}. */
  public static @Nullable RouteScope current() {
    return CURRENT.get();
  }

  /** Says that the command's inputs and outputs are open. */
  public static void markStarted() {
    RouteScope route = current();
    if (route != null) {
      requireNonNull(route.run()).started();
    }
  }

  public static void markFailed() {
    RouteScope route = current();
    if (route != null) {
      requireNonNull(route.run()).failed();
    }
  }

  public <T> T call(Callable<T> work) throws Exception {
    CURRENT.set(this);
    try {
      return work.call();
    } finally {
      CURRENT.remove();
    }
  }
}
