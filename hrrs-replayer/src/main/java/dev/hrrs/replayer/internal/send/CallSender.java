package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sends calls to their targets, and reports each exactly once, answered or failed. */
public final class CallSender implements Closeable {
  private static final int WARM_TLS_CONNECTIONS = 64;
  private static final long STREAM_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** How long the connections get to close in good order. */
  private static final Duration FAREWELL = Duration.ofSeconds(1);

  private final ClientSettings settings;
  private final BooleanSupplier resultsAreBehind;
  private final AtomicLong bodyBudget = new AtomicLong(Runtime.getRuntime().maxMemory() / 5);
  private final List<TargetQueue> queues = new ArrayList<>();
  private final OpenStreams streams = new OpenStreams();
  final Set<LiveConnection> connections = ConcurrentHashMap.newKeySet();
  final AtomicInteger messagesInFlight = new AtomicInteger();
  private final Loops loops;
  private volatile @Nullable Throwable engineFailure;
  private volatile boolean heldBack;
  private volatile boolean closed;

  public CallSender(
      List<TargetUrl> targets, ClientSettings settings, BooleanSupplier resultsAreBehind)
      throws IOException {
    this.settings = settings;
    this.resultsAreBehind = resultsAreBehind;
    requireLocal(settings.localAddress());
    loops =
        new Loops(
            "hrrs-send",
            Math.min(settings.connections(), Loops.defaultCount()),
            this::engineFailed);
    try {
      for (TargetUrl target : targets) {
        queues.add(new TargetQueue(this, target, settings, loops.all()));
      }
    } catch (IOException unknown) {
      loops.close();
      throw unknown;
    }
    watchStreams();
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
    if (queues.get(0).warmUpForMessages()) {
      return;
    }
    for (TargetQueue queue : queues) {
      WireRequest request = WireRequest.of(first, queue.hostRewrite());
      // A cold JVM's handshakes are so slow that waiting requests would open ever more connections.
      int wanted =
          Math.min(
              settings.connections(),
              scheduled && queue.target().isSecure() ? WARM_TLS_CONNECTIONS : 1);
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(3);
      boolean more = true;
      for (int opened = 0; more && opened < wanted && deadline - System.nanoTime() > 0; opened++) {
        more = queue.openAhead(opened, request);
      }
    }
  }

  public void send(Call call) {
    if (call.connection != null && call.record().kind() != RecordKind.HTTP) {
      call.connection.send(call);
    } else {
      queues.get(call.position().target()).send(call);
    }
  }

  /** It is opened by its first call. */
  public LiveConnection newConnection(int target, boolean compared) {
    return queues.get(target).newConnection(compared);
  }

  /**
   * Has the connections of messages close once their calls have finished, and returns whether all
   * have.
   */
  public boolean closeConnections() {
    connections.forEach(LiveConnection::closeWhenIdle);
    return connections.isEmpty();
  }

  /** Starts the calls that were held while the results were behind. */
  public void resume() {
    queues.forEach(queue -> queue.startWaiting(null));
  }

  /** Takes back the calls that have not started. They are not reported. */
  public List<Call> withdrawWaiting() {
    List<Call> calls = new ArrayList<>();
    queues.forEach(queue -> queue.withdrawWaiting(calls));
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

  /** Responses that are kept must not pile up in front of a slow output. */
  boolean mayStart(Call call) {
    if (call.kept() == Call.Keep.BODY && resultsAreBehind.getAsBoolean()) {
      heldBack = true;
      return false;
    }
    return !hasFailed() && !closed;
  }

  public boolean wasHeldBack() {
    return heldBack;
  }

  KeptBody newKeptBody(int limit, long length) {
    return new KeptBody(bodyBudget, Math.min(limit, settings.maxPayloadBytes()), length);
  }

  public OpenStreams streams() {
    return streams;
  }

  public void engineFailed(Throwable cause) {
    engineFailure = closed || engineFailure != null ? engineFailure : cause;
  }

  private void watchStreams() {
    streams.closeDue(System.nanoTime());
    loops.all().get(0).after(STREAM_CHECK_NANOS, this::watchStreams);
  }

  @Override
  public void close() {
    closed = true;
    loops.drain(FAREWELL);
    loops.close();
  }
}
