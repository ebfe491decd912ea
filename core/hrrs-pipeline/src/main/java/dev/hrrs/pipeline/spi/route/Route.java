package dev.hrrs.pipeline.spi.route;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.streams.spi.Backoff;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs one command on a thread of its own, and again after each failure. Any thread may use it. */
public final class Route {
  private static final String UNFINISHED = "in hand when the route ended";
  private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);

  /** What it is doing. */
  public enum State {
    OFF,
    STARTING,
    RUNNING,
    RESTARTING,
    STOPPING,
    FINISHED,
    FAILED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * How it stands.
   *
   * @param until when it turns itself off
   * @param exitCode that of its last run to end
   * @param accounting of all its runs
   */
  public record Status(
      String name,
      State state,
      boolean enabled,
      @Nullable Instant until,
      long restarts,
      @Nullable String lastFailure,
      @Nullable Integer exitCode,
      Accounting accounting) {}

  final String name;
  final RouteChannel channel;
  private final RouteRun.Command command;
  private final Consumer<String> notices;
  private final Backoff backoff = new Backoff(FIRST_PAUSE, LONGEST_PAUSE);
  private State state = State.OFF;
  private boolean enabled;
  private boolean ending;
  private boolean active;
  private @Nullable RouteRun run;
  private @Nullable Thread thread;
  private @Nullable Duration duration;
  private @Nullable Instant until;
  private long switches;
  private long runs;
  private long restarts;
  private @Nullable String lastFailure;
  private @Nullable Integer exitCode;
  private Accounting earlier = new Accounting(0, 0, Map.of());

  public Route(String name, RouteRun.Command command, Consumer<String> notices) {
    this.name = name;
    this.command = command;
    this.notices = notices;
    channel = new RouteChannel(name);
  }

  /**
   * Starts it, unless it runs, and sets or clears its time limit. False once the process is ending.
   */
  public synchronized boolean enable(@Nullable Duration limit) {
    if (ending) {
      return false;
    }
    enabled = true;
    duration = limit;
    until = null;
    switches++;
    channel.set(RouteChannel.Gate.OPEN);
    if (!active) {
      active = true;
      state = State.STARTING;
      backoff.reset();
      thread = Threads.start("hrrs-route-" + name, this::supervise);
    } else if (state != State.STARTING && state != State.STOPPING) {
      startClock();
    }
    notifyAll();
    return true;
  }

  /** The time counts from when it has started. */
  private void startClock() {
    Duration limit = duration;
    long armed = switches;
    if (limit != null) {
      duration = null;
      until = Instant.now().plus(limit);
      CompletableFuture.delayedExecutor(limit.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
          .execute(() -> expire(armed));
    }
  }

  private synchronized void expire(long armed) {
    if (switches == armed) {
      disable();
    }
  }

  /**
   * The listener hears how many records are waiting, each time that another route sends one more.
   */
  public void watchQueue(IntConsumer listener) {
    channel.depths = listener;
  }

  /** It ends as at {@code exit-after}. */
  public synchronized void disable() {
    stop(StopControl::expire);
  }

  /** Cuts short its wait for a store that is away, so that its run fails. */
  public synchronized void interrupt() {
    if (run != null && thread != null) {
      thread.interrupt();
    }
  }

  /** It ends as at a signal, and for good. */
  synchronized void shutDown() {
    ending = true;
    stop(StopControl::cancel);
  }

  private void stop(Consumer<StopControl> how) {
    enabled = false;
    until = null;
    switches++;
    if (run != null) {
      state = State.STOPPING;
      how.accept(run.control);
    }
    notifyAll();
  }

  private void supervise() {
    for (RouteRun next = nextRun(Duration.ZERO); next != null; ) {
      long startNanos = System.nanoTime();
      Integer code = null;
      String failure = null;
      try {
        code = command.run(next);
      } catch (Exception | Error thrown) {
        System.getLogger("dev.hrrs.pipeline")
            .log(System.Logger.Level.DEBUG, "the route failed", thrown);
        failure =
            thrown instanceof IOException
                    || thrown instanceof IllegalArgumentException
                    || thrown instanceof OutOfMemoryError
                ? Text.cause(thrown)
                : "internal error: " + thrown;
      }
      next = nextRun(ended(next, code, failure, System.nanoTime() - startNanos));
    }
  }

  /** The pause before the next run, or null if none is due. */
  private synchronized @Nullable Duration ended(
      RouteRun over, @Nullable Integer code, @Nullable String failure, long nanos) {
    channel.reclaim();
    earlier = sum(earlier, over.accounting);
    run = null;
    boolean stopped = over.control.isStopped() && state == State.STOPPING;
    if (failure == null) {
      exitCode = code;
      enabled &= stopped;
      state = enabled ? State.STARTING : stopped ? State.OFF : State.FINISHED;
      return enabled ? Duration.ZERO : null;
    }
    lastFailure = failure;
    if (!enabled) {
      notices.accept(failure);
      exitCode = 2;
      state = State.FAILED;
      return null;
    }
    if (nanos > LONGEST_PAUSE.toNanos()) {
      backoff.reset();
    }
    Duration pause = backoff.next();
    notices.accept(failure + "; starting again in " + Units.format(pause));
    restarts++;
    state = State.RESTARTING;
    startClock();
    notifyAll();
    return pause;
  }

  private synchronized @Nullable RouteRun nextRun(@Nullable Duration pause) {
    if (pause != null) {
      long armed = switches;
      awaitUntil(() -> switches != armed || !enabled, pause);
      // What other routes have handed over gets one more try.
      if (enabled || (ending && channel.hasBacklog())) {
        RouteRun next = new RouteRun(this::started, channel);
        run = next;
        runs++;
        state = enabled ? State.STARTING : State.STOPPING;
        if (!enabled) {
          next.control.cancel();
        }
        return next;
      }
      state = state == State.RESTARTING ? State.FAILED : State.OFF;
    }
    active = false;
    until = null;
    channel.set(ending ? RouteChannel.Gate.CLOSED : RouteChannel.Gate.OFF);
    notifyAll();
    return null;
  }

  private synchronized void started() {
    if (state == State.STARTING) {
      state = State.RUNNING;
      startClock();
      notifyAll();
    }
  }

  /** Waits at most this long for a start or a stop to be over. */
  public synchronized void awaitSettled(Duration patience) {
    awaitUntil(() -> state != State.STARTING && state != State.STOPPING, patience);
  }

  private synchronized void awaitUntil(BooleanSupplier condition, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    try {
      while (!condition.getAsBoolean() && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  synchronized boolean isActive() {
    return active;
  }

  synchronized boolean isFailing() {
    return state == State.RESTARTING;
  }

  /** Whether its last run's own accounting is not the whole story. */
  public synchronized boolean hasMoreToTell() {
    return runs != 1
        || state == State.FAILED
        || !channel.turnedAway().isEmpty()
        || status().accounting().skipped().containsKey(UNFINISHED);
  }

  public synchronized Status status() {
    Accounting all =
        sum(
            run == null ? earlier : sum(earlier, run.accounting),
            new Accounting(0, 0, channel.turnedAway()));
    // A command that stops or fails does not know of all that it had read ahead.
    long missing = active ? 0 : channel.passedOn() - all.read();
    if (missing > 0) {
      all = sum(all, new Accounting(0, 0, Map.of(UNFINISHED, missing)));
    }
    return new Status(name, state, enabled, until, restarts, lastFailure, exitCode, all);
  }

  private static Accounting sum(Accounting one, Accounting other) {
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(one.skipped());
    skipped.addAll(other.skipped());
    return new Accounting(
        one.delivered() + other.delivered(),
        one.filtered() + other.filtered(),
        skipped.snapshot(),
        one.added() + other.added());
  }
}
