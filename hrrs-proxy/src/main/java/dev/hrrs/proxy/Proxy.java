package dev.hrrs.proxy;

import dev.hrrs.api.internal.Tally;
import dev.hrrs.api.internal.Text;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.replayer.internal.send.Target;
import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running proxy. */
public final class Proxy implements Closeable {
  private static final int MAX_CONNECTIONS = 2000;
  private static final Duration DRAIN = Duration.ofSeconds(10);

  /** What a kind of proxy does with a request. */
  interface Mode {
    /** Returns whether the client's connection can take another request. */
    boolean serve(Visit visit, Incoming request) throws IOException, InterruptedException;

    default @Nullable DiffSummary finish() throws IOException {
      return null;
    }
  }

  private final ProxySettings settings;
  private final Target target;
  private final Mode mode;
  private final ServerSocket listener;
  private final Set<Visit> visits = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "hrrs-proxy");
            thread.setDaemon(true);
            return thread;
          });
  private final Semaphore places = new Semaphore(MAX_CONNECTIONS);
  private final Tally notes = new Tally();

  private Proxy(ProxySettings settings, Supplier<Mode> mode) throws IOException {
    this.settings = settings;
    target = Target.parse(settings.target());
    listener =
        settings.serverTls() == null
            ? new ServerSocket()
            : settings.serverTls().getServerSocketFactory().createServerSocket();
    try {
      listener.bind(settings.listen(), 1024);
      this.mode = mode.get();
    } catch (IOException | RuntimeException failure) {
      listener.close();
      throw new IOException(
          "cannot listen on "
              + settings.listen().getHostString()
              + ":"
              + settings.listen().getPort()
              + ": "
              + Text.cause(failure),
          failure);
    }
    threads.execute(this::accept);
  }

  /** Streams requests to the target and answers back. */
  public static Proxy recording(ProxySettings settings) throws IOException {
    return new Proxy(settings, () -> new Relay(null));
  }

  /**
   * The same, and then has a comparison send a copy to its own instances. The target is its first
   * baseline.
   */
  public static Proxy shadowing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, () -> new Relay(new Followers(diff, settings)));
  }

  /** Lets the target's answer through only if the comparison's instances answer alike. */
  public static Proxy enforcing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, () -> new Guard(new Followers(diff, settings)));
  }

  /**
   * Sends the call that {@code callers} instances make once. Of the comparison, only its allowances
   * apply.
   */
  public static Proxy merging(
      ProxySettings settings, Diff diff, int callers, Duration patience, boolean enforce)
      throws IOException {
    return new Proxy(settings, () -> new Merger(diff.requestJudge(), callers, patience, enforce));
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** Counts of what went wrong, such as requests that were refused. */
  public Map<String, Long> notes() {
    return notes.snapshot();
  }

  private void accept() {
    while (!listener.isClosed()) {
      places.acquireUninterruptibly();
      try {
        Visit visit = new Visit(listener.accept(), settings, target, threads, notes);
        visits.add(visit);
        threads.execute(
            () -> {
              try {
                visit.serve(mode);
              } finally {
                visits.remove(visit);
                places.release();
              }
            });
      } catch (IOException | RejectedExecutionException closedOrExhausted) {
        places.release();
        LockSupport.parkNanos(10_000_000);
      }
    }
  }

  /**
   * Stops listening, lets requests in flight end, and returns what was found; null if nothing was
   * being compared.
   */
  public @Nullable DiffSummary finish() throws IOException {
    listener.close();
    long deadline = System.nanoTime() + DRAIN.toNanos();
    while (!visits.isEmpty() && deadline - System.nanoTime() > 0) {
      visits.forEach(Visit::closeIfIdle);
      LockSupport.parkNanos(10_000_000);
    }
    notes.add("requests were cut off at the end", visits.size());
    visits.forEach(Visit::close);
    threads.shutdown();
    return mode.finish();
  }

  @Override
  public void close() throws IOException {
    if (!listener.isClosed()) {
      finish();
    }
  }
}
