package dev.hrrs.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.MessageProtocol;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running proxy. */
public final class Proxy implements Closeable {

  private static final Duration DRAIN = Duration.ofSeconds(10);

  /** Each costs a file descriptor, beside that of the client that it belongs to. */
  private static final int IDLE_UPSTREAM_CONNECTIONS = 2000;

  private final ProxyMode mode;
  private final TcpListener listener;
  private final ReasonCounts notes = new ReasonCounts();

  private Proxy(ProxySettings settings, boolean merges, Supplier<ProxyMode> mode)
      throws IOException {
    TargetUrl target = TargetUrl.parse(settings.target());
    MessageProtocol protocol = MessageProtocol.of(target);
    // Connections that share one to the target must share its thread.

    Loops loops = new Loops("hrrs-proxy", merges && protocol != null ? 1 : Loops.defaultCount());
    listener = new TcpListener(settings.listen(), loops, settings.maxConnections());
    try {
      this.mode = mode.get();
    } catch (RuntimeException failure) {
      listener.close();
      throw failure;
    }
    String via = settings.via();
    Origin origin =
        new Origin(
            target,
            new Origin.Route(
                settings.timeout(),
                settings.clientTls(),
                via == null ? null : TargetUrl.parseProxy(via),
                null,
                null));
    Map<Loop, ConnectionPool> pools = new HashMap<>();
    for (Loop loop : loops.all()) {
      pools.put(
          loop, new ConnectionPool(origin, loop, IDLE_UPSTREAM_CONNECTIONS / loops.all().size()));
    }
    ClientConnection.Shared shared =
        new ClientConnection.Shared(
            settings,
            target,
            this.mode,
            notes,
            new AtomicLong(Runtime.getRuntime().maxMemory() / 4));
    if (protocol != null) {
      listener.start(client -> protocol.accept(client, new MessageClient(client, shared, origin)));
      return;
    }
    listener.start(
        client ->
            HttpServer.serve(
                client,
                settings.serverTls(),
                new ClientConnection(client, shared, requireNonNull(pools.get(client.loop())))));
  }

  /** Streams requests to the target and answers back. */
  public static Proxy recording(ProxySettings settings) throws IOException {
    return new Proxy(settings, false, () -> new RelayMode(null));
  }

  /**
   * The same, and then has a comparison send a copy to its own instances. The target is its first
   * baseline.
   */
  public static Proxy shadowing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, false, () -> new RelayMode(new ShadowInstances(diff, settings)));
  }

  /** Lets the target's answer through only if the comparison's instances answer alike. */
  public static Proxy enforcing(ProxySettings settings, Diff diff) throws IOException {
    return new Proxy(settings, false, () -> new EnforcingMode(new ShadowInstances(diff, settings)));
  }

  /**
   * Sends the call that {@code callers} instances make once. Of the comparison, only its allowances
   * apply.
   */
  public static Proxy merging(
      ProxySettings settings, Diff diff, int callers, Duration patience, boolean enforce)
      throws IOException {
    return new Proxy(
        settings, true, () -> new MergingMode(diff.callComparer(), callers, patience, enforce));
  }

  public int port() {
    return listener.port();
  }

  /** Counts of what went wrong, such as requests that were refused. */
  public Map<String, Long> notes() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(notes.snapshot());
    all.add("connections were refused, since too many were open", listener.refused());
    return all.snapshot();
  }

  /** How many clients are connected. */
  public int connections() {
    return listener.connections();
  }

  /** What has been found by now; null if nothing is being compared yet. Any thread may call it. */
  public @Nullable DiffSummary soFar() {
    return mode.soFar();
  }

  /**
   * Stops listening, lets requests in flight end, and returns what was found; null if nothing was
   * being compared.
   */
  public @Nullable DiffSummary finish() throws IOException {
    try (listener) {
      listener.drain(DRAIN);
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
