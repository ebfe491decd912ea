package dev.hrrs.proxy;

import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running proxy. */
public final class Proxy implements Closeable {

  private static final Duration DRAIN = Duration.ofSeconds(10);

  /** What a kind of proxy does with a request. */
  interface Mode {
    /** Returns whether the client's connection can take another request. */
    boolean serve(ClientConnection connection, IncomingRequest request)
        throws IOException, InterruptedException;

    default @Nullable DiffSummary soFar() {
      return null;
    }

    default @Nullable DiffSummary finish() throws IOException {
      return null;
    }
  }

  private final ProxySettings settings;
  private final TargetUrl target;
  private final Mode mode;
  private final TcpListener listener;
  private final Set<ClientConnection> visits = ConcurrentHashMap.newKeySet();
  private final ReasonCounts notes = new ReasonCounts();

  private Proxy(ProxySettings settings, Supplier<Mode> mode) throws IOException {
    this.settings = settings;
    target = TargetUrl.parse(settings.target());
    listener = new TcpListener(settings.listen(), settings.serverTls(), "hrrs-proxy");
    try {
      this.mode = mode.get();
    } catch (RuntimeException failure) {
      listener.close();
      throw failure;
    }
    listener.start(this::serve);
  }

  /** Streams requests to the target and answers back. */
  public static Proxy recording(ProxySettings settings) throws IOException {
    return new Proxy(settings, () -> new RelayMode(null));
  }

  /**
   * The same, and then has a comparison send a copy to its own instances. The target is its first
   * baseline.
   */
  public static Proxy shadowing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, () -> new RelayMode(new ShadowInstances(diff, settings)));
  }

  /** Lets the target's answer through only if the comparison's instances answer alike. */
  public static Proxy enforcing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, () -> new EnforcingMode(new ShadowInstances(diff, settings)));
  }

  /**
   * Sends the call that {@code callers} instances make once. Of the comparison, only its allowances
   * apply.
   */
  public static Proxy merging(
      ProxySettings settings, Diff diff, int callers, Duration patience, boolean enforce)
      throws IOException {
    return new Proxy(
        settings, () -> new MergingMode(diff.callComparer(), callers, patience, enforce));
  }

  public int port() {
    return listener.port();
  }

  /** Counts of what went wrong, such as requests that were refused. */
  public Map<String, Long> notes() {
    return notes.snapshot();
  }

  /** What has been found by now; null if nothing is being compared yet. Any thread may call it. */
  public @Nullable DiffSummary soFar() {
    return mode.soFar();
  }

  private void serve(Socket socket) throws IOException {
    ClientConnection connection =
        new ClientConnection(socket, settings, target, listener.threads(), notes);
    visits.add(connection);
    try {
      connection.serve(mode);
    } finally {
      visits.remove(connection);
    }
  }

  /**
   * Stops listening, lets requests in flight end, and returns what was found; null if nothing was
   * being compared.
   */
  public @Nullable DiffSummary finish() throws IOException {
    try (listener) {
      notes.add(
          "requests were cut off at the end",
          listener.drain(DRAIN, () -> visits.forEach(ClientConnection::closeIfIdle)));
      visits.forEach(ClientConnection::close);
    }
    return mode.finish();
  }

  @Override
  public void close() throws IOException {
    if (listener.isListening()) {
      finish();
    }
  }
}
