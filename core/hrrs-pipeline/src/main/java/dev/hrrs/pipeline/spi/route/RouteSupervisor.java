package dev.hrrs.pipeline.spi.route;

import static java.util.Objects.requireNonNull;

import dev.hrrs.pipeline.spi.StopControl;
import java.io.Closeable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The routes of a process. A route starts before those that send to it, and stops after them. */
public final class RouteSupervisor implements Closeable {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final Duration START_PATIENCE = Duration.ofSeconds(10);

  /** How long a failing route may hold up those that send to it, once the process is ending. */
  private static final long STUCK_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Map<String, Route> routes = new LinkedHashMap<>();
  private final RouteGraph graph;

  public RouteSupervisor(List<Route> all, RouteGraph graph) {
    this.graph = graph;
    for (Route route : all) {
      routes.put(route.name, route);
      RouteStore.CHANNELS.put(route.name, route.channel);
    }
  }

  public @Nullable Route find(String name) {
    return routes.get(name);
  }

  public List<Route> routes() {
    return List.copyOf(routes.values());
  }

  public void start(Predicate<String> enabled, StopControl process) {
    for (String name : graph.receiversFirst()) {
      Route route = requireNonNull(routes.get(name));
      if (enabled.test(name) && !process.isStopped()) {
        route.enable(null);
        route.awaitSettled(START_PATIENCE);
      }
    }
  }

  /**
   * Returns when the process is stopped. Unless it {@code stays}, it also returns once every route
   * has come to the end of its input.
   */
  public void await(StopControl process, boolean stays) {
    while (!process.isStopped() && (stays || isAnyActive())) {
      if (!stays) {
        routes.values().stream().filter(this::hasNoSender).forEach(route -> route.channel.end());
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
  }

  private boolean isAnyActive() {
    return routes.values().stream().anyMatch(Route::isActive);
  }

  private boolean hasNoSender(Route route) {
    return graph.sendersTo(route.name).stream()
        .noneMatch(sender -> requireNonNull(routes.get(sender)).isActive());
  }

  /** Drains every route. */
  @Override
  public void close() {
    Set<Route> running = new LinkedHashSet<>(routes.values());
    long start = System.nanoTime();
    while (!running.isEmpty() || isAnyActive()) {
      for (Route route : List.copyOf(running)) {
        if (!route.isActive()
            || hasNoSender(route)
            || (route.isFailing() && System.nanoTime() - start > STUCK_NANOS)) {
          running.remove(route);
          route.shutDown();
        }
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    RouteStore.CHANNELS.keySet().removeAll(routes.keySet());
  }
}
