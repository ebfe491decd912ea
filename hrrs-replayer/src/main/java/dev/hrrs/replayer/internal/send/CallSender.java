package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.TargetUrl;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Sends calls to their targets, and reports each exactly once, answered or failed. */
public final class CallSender implements Closeable {
  private static final int WARM_TLS_CONNECTIONS = 64;

  private final ClientSettings settings;
  private final BooleanSupplier resultsAreBehind;
  private final AtomicLong bodyBudget = new AtomicLong(Runtime.getRuntime().maxMemory() / 5);
  private final List<ConnectionPool> pools = new ArrayList<>();
  private final OpenStreams streams = new OpenStreams();
  private final ConnectionOpener opener;
  private final Thread watchdog = new Thread(this::watch, "hrrs-timeouts");
  private volatile @Nullable Throwable engineFailure;
  private volatile boolean heldBack;
  private volatile boolean closed;

  public CallSender(
      List<TargetUrl> targets, ClientSettings settings, BooleanSupplier resultsAreBehind)
      throws IOException {
    this.settings = settings;
    this.resultsAreBehind = resultsAreBehind;
    requireLocal(settings.localAddress());
    for (TargetUrl target : targets) {
      pools.add(new ConnectionPool(this, target, settings));
    }
    opener = new ConnectionOpener(settings, targets.stream().anyMatch(TargetUrl::isSecure));
    opener.start();
    watchdog.setDaemon(true);
    watchdog.start();
  }

  private static void requireLocal(@Nullable InetAddress address) throws IOException {
    if (address == null) {
      return;
    }
    try (Socket probe = new Socket()) {
      probe.bind(new InetSocketAddress(address, 0));
    } catch (IOException notOurs) {
      throw new IOException(
          "cannot send from " + address.getHostAddress() + ": " + Text.cause(notOurs), notOurs);
    }
  }

  /** Does the slow first-time work before the clock starts. Nothing is sent. */
  public void warmUp(HttpRequestRecord first, boolean scheduled) {
    for (ConnectionPool pool : pools) {
      WireRequest request = WireRequest.of(first, pool.hostRewrite());
      // A cold JVM's handshakes are so slow that waiting requests would open ever more connections.
      int wanted = scheduled && pool.target().isSecure() ? WARM_TLS_CONNECTIONS : 1;
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(3);
      boolean more = true;
      for (int opened = 0; more && opened < wanted && deadline - System.nanoTime() > 0; opened++) {
        more = pool.openAhead(request, opener::awaitHandshake);
      }
    }
  }

  public void send(Call call) {
    pools.get(call.position().target()).send(call);
  }

  /** Starts the calls that were held while the results were behind. */
  public void resume() {
    pools.forEach(ConnectionPool::startWaiting);
  }

  /** Takes back the calls that have not started. They are not reported. */
  public List<Call> withdrawWaiting() {
    List<Call> calls = new ArrayList<>();
    pools.forEach(pool -> pool.withdrawWaiting(calls));
    return calls;
  }

  /** Whether the client itself has broken, so that further samples would be its fault. */
  public boolean hasFailed() {
    return engineFailure != null;
  }

  public void checkHealth() throws IOException {
    Throwable failure = engineFailure;
    if (failure != null) {
      throw new IOException(
          (failure instanceof IOException ? "" : "the HTTP client stopped: ") + Text.cause(failure),
          failure);
    }
  }

  Future<AsyncClientEndpoint> connect(
      HttpHost host,
      HttpVersionPolicy version,
      @Nullable FutureCallback<AsyncClientEndpoint> callback) {
    // The watchdog keeps the real deadline. This one only closes connections left idle.
    return opener.connect(host, Timeout.of(settings.timeout().plusMinutes(1)), version, callback);
  }

  /** Responses that are kept must not pile up in front of a slow output. */
  boolean mayStart(Call call) {
    if (call.kept() == Call.Keep.BODY && resultsAreBehind.getAsBoolean()) {
      heldBack = true;
      return false;
    }
    return !hasFailed();
  }

  public boolean wasHeldBack() {
    return heldBack;
  }

  KeptBody newKeptBody(int limit) {
    return new KeptBody(bodyBudget, Math.min(limit, settings.maxPayloadBytes()));
  }

  public OpenStreams streams() {
    return streams;
  }

  public void engineFailed(Throwable cause) {
    engineFailure = closed || engineFailure != null ? engineFailure : cause;
  }

  private void watch() {
    long period = Math.max(1_000_000, Math.min(50_000_000, settings.timeout().toNanos() / 50));
    while (!closed) {
      LockSupport.parkNanos(this, period);
      long now = System.nanoTime();
      pools.forEach(pool -> pool.expire(now));
      streams.closeDue(now);
    }
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(watchdog);
    opener.close();
  }
}
