package dev.hrrs.pipeline.spi.route;

import dev.hrrs.api.Accounting;
import dev.hrrs.pipeline.spi.StopControl;
import java.util.Map;

/** One run of a route, as its command sees it. */
public final class RouteRun {
  /** What a route does. It returns an exit code, and throws if it should be started again. */
  @FunctionalInterface
  public interface Command {
    int run(RouteRun run) throws Exception;
  }

  final StopControl control = new StopControl();
  private final Runnable onStarted;
  volatile Accounting accounting = new Accounting(0, 0, Map.of());

  private final RouteChannel channel;

  RouteRun(Runnable onStarted, RouteChannel channel) {
    this.channel = channel;
    this.onStarted = onStarted;
  }

  public StopControl control() {
    return control;
  }

  /** Says that its inputs and outputs are open. */
  public void started() {
    onStarted.run();
  }

  /** Says that it has failed, so that what other routes have sent is kept for the next run. */
  public void failed() {
    channel.reclaim();
  }

  public void account(Accounting soFar) {
    accounting = soFar;
  }
}
