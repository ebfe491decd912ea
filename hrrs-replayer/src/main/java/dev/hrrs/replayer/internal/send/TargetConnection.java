package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.replayer.Failure;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.jspecify.annotations.Nullable;

/**
 * A leased endpoint that carries one call at a time, and reconnects when it must.
 *
 * <p>The I/O thread and the timeout race to end a hop. Whichever takes it out of {@code hop} owns
 * the call and the endpoint until the next hop is put there, so no lock is held across HttpCore.
 */
final class TargetConnection {
  private static final Pattern KEEP_ALIVE_SECONDS = Pattern.compile("(?i)timeout=(\\d{1,6})");

  /** Enough of an unexpected answer for a report to quote its start. */
  private static final int EXCERPT_BYTES = 64 << 10;

  private final ConnectionPool pool;
  private final int number;
  private final AtomicReference<@Nullable ExchangeHandler> hop = new AtomicReference<>();
  private final AtomicReference<@Nullable AsyncClientEndpoint> endpoint = new AtomicReference<>();
  private volatile long deadlineNanos;
  private volatile @Nullable Future<AsyncClientEndpoint> connecting;

  private @Nullable Call call;
  private HttpVersionPolicy version = HttpVersionPolicy.FORCE_HTTP_1;
  private boolean reused;
  private int redirects;
  private long hopStartNanos;
  private long idleSinceNanos;
  private long idleNanos;
  private long idleLimitNanos = Long.MAX_VALUE;

  TargetConnection(ConnectionPool pool, int number) {
    this.pool = pool;
    this.number = number;
  }

  /** Connects ahead of the first call. If that fails, the call will meet the failure itself. */
  boolean open(WireRequest first) {
    version = pool.versionFor(first);
    Future<AsyncClientEndpoint> future = pool.connect(version, null);
    try {
      endpoint.set(
          future.get(
              Math.min(pool.timeoutNanos(), TimeUnit.SECONDS.toNanos(2)), TimeUnit.NANOSECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException failed) {
      future.cancel(true);
    }
    return endpoint.get() != null;
  }

  void start(Call next, int inFlight) {
    call = next;
    redirects = 0;
    WireRequest request = WireRequest.of(next.outgoing(), pool.hostRewrite());
    next.connection = number;
    next.inFlight = inFlight;
    next.sentNanos = System.nanoTime();
    deadlineNanos = next.sentNanos + pool.timeoutNanos();
    HttpVersionPolicy wanted = pool.versionFor(request);
    if ((idleNanos = idleSinceNanos == 0 ? 0 : next.sentNanos - idleSinceNanos)
            > Math.min(idleLimitNanos, pool.idleLimitNanos())
        || wanted != version) {
      disconnect();
      version = wanted;
    }
    send(request, next.sentNanos);
  }

  private void send(WireRequest request, long nowNanos) {
    ExchangeHandler next = new ExchangeHandler(this, request);
    AsyncClientEndpoint open = endpoint.get();
    hopStartNanos = nowNanos;

    reused = open != null && open.isConnected();
    if (open != null && reused) {
      hop.set(next);
      execute(open, next);
      return;
    }
    disconnect();

    hop.set(next);
    try {
      connecting = pool.connect(version, new Connected(next));
    } catch (RuntimeException reactorIsDown) {
      pool.engineFailed(reactorIsDown);
      failed(next, reactorIsDown);
    }
  }

  private void execute(AsyncClientEndpoint open, ExchangeHandler next) {
    try {
      open.execute(next, HttpCoreContext.create());
    } catch (IllegalStateException releasedByTimeout) {
      failed(next, releasedByTimeout);
    }
  }

  /** Null unless the body of the response that has begun is wanted. */
  @Nullable KeptBody keptBodyFor(ExchangeHandler begun, int status) {
    Call current = call;
    if (current == null || redirects > 0 || !begun.equals(hop.get())) {
      return null;
    }
    return current.kept() == Call.Keep.BODY
        ? pool.newKeptBody(Integer.MAX_VALUE)
        : current.isUnexpected(status) || RedirectRules.isRedirect(status)
            ? pool.newKeptBody(EXCERPT_BYTES)
            : null;
  }

  /** Ends the call at the head of an event stream, which takes the endpoint with it. */
  void streams(ExchangeHandler begun, HttpResponse response, long nowNanos) {
    if (!hop.compareAndSet(begun, null)) {
      return;
    }
    Call current = measure(begun, nowNanos);
    AsyncClientEndpoint taken = requireNonNull(endpoint.getAndSet(null));
    current.beginStream();
    OpenStream stream =
        begun.toStream(
            kept ->
                new OpenStream(current, taken, kept, pool.timeoutNanos(), pool.streams()::remove));
    noteResponse(current, begun, response, nowNanos);
    pool.streams().add(stream);
    finish(current);
  }

  private void noteResponse(
      Call current, ExchangeHandler ended, HttpResponse response, long nowNanos) {
    int status = response.getCode();
    boolean setsCookies = current.cookies != null && response.containsHeader("Set-Cookie");
    if (current.cookies != null && setsCookies) {
      current.cookies.store(
          HttpSyntax.path(ended.request().getPath()),
          ExchangeHandler.headers(List.of(response.getHeaders("Set-Cookie"))));
    }
    current.status = status;
    if (redirects == 0) {
      current.firstStatus = status;
      if (current.kept() != Call.Keep.NOTHING
          || current.isStream()
          || ended.request().isGrpc()
          || setsCookies
          || RedirectRules.isRedirect(status)
          || current.isUnexpected(status)) {
        current.live = ended.toResponse(response, nowNanos);
        current.status = GrpcStatus.status(current.live);
      }
    }
  }

  void answered(ExchangeHandler ended, HttpResponse response, boolean requestEnded, long nowNanos) {
    if (!hop.compareAndSet(ended, null)) {
      return;
    }
    Call current = measure(ended, nowNanos);
    int status = response.getCode();
    noteResponse(current, ended, response, nowNanos);
    idleSinceNanos = nowNanos;
    if (!requestEnded) {
      // The server answered early, and the rest of the body would be taken for the next request.
      disconnect();
    } else if (idleLimitNanos == Long.MAX_VALUE) {
      idleLimitNanos = idleLimit(response);
    }
    WireRequest next =
        RedirectRules.isRedirect(status) && redirects < RedirectRules.MAX_HOPS
            ? redirect(current, ended, response)
            : null;
    if (next == null) {
      finish(current);
    } else {
      redirects++;
      send(next, nowNanos);
    }
  }

  private @Nullable WireRequest redirect(
      Call current, ExchangeHandler ended, HttpResponse response) {
    org.apache.hc.core5.http.Header location = response.getFirstHeader("Location");
    return location == null
        ? null
        : RedirectRules.follow(
            ended.request(),
            path ->
                current.cookies == null
                    ? current.outgoing().headers()
                    : current.cookies.addToRedirect(current.outgoing().headers(), path),
            response.getCode(),
            location.getValue(),
            pool.hostRewrite(),
            pool.settings());
  }

  /**
   * A request that crosses the server's close cannot be retried, so that moment is kept clear of.
   */
  private static long idleLimit(HttpResponse response) {
    org.apache.hc.core5.http.Header hint = response.getFirstHeader("Keep-Alive");
    Matcher seconds = KEEP_ALIVE_SECONDS.matcher(hint == null ? "" : hint.getValue());
    return seconds.find()
        ? TimeUnit.SECONDS.toNanos(Long.parseLong(seconds.group(1))) * 3 / 4
        : Long.MAX_VALUE - 1;
  }

  void failed(ExchangeHandler ended, Exception cause) {
    if (!hop.compareAndSet(ended, null)) {
      return;
    }
    ended.abandon();
    disconnect();
    if (reused && ended.firstByteNanos() == 0) {
      pool.closedAfter(idleNanos);
    }
    if (reused && ended.writtenNanos() == 0) {
      // The connection had died before a byte went out, so this is no retry.
      send(ended.request(), hopStartNanos);
    } else {
      fail(ended, FailureCauses.of(cause));
    }
  }

  /** Ends the call if it is past its deadline. */
  void expire(long nowNanos) {
    ExchangeHandler current = hop.get();
    if (current != null && nowNanos - deadlineNanos >= 0 && hop.compareAndSet(current, null)) {
      current.abandon();
      Future<AsyncClientEndpoint> pending = connecting;
      if (pending != null) {
        pending.cancel(true);
      }
      disconnect();
      String stage =
          current.writtenNanos() == 0
              ? "no connection"
              : current.firstByteNanos() == 0 ? "no response" : "the response did not end";
      fail(
          current,
          new Failure(
              FailureCauses.TIMEOUT, stage + " within " + Units.format(pool.settings().timeout())));
    }
  }

  private void fail(ExchangeHandler ended, Failure failure) {
    Call current = measure(ended, System.nanoTime());
    current.failure = failure;
    finish(current);
  }

  private Call measure(ExchangeHandler ended, long nowNanos) {
    Call current = requireNonNull(call);
    // A new connection is ready when its handshake is done, which is when the request goes out.
    current.connectNanos +=
        reused ? 0 : (ended.writtenNanos() == 0 ? nowNanos : ended.writtenNanos()) - hopStartNanos;
    if (redirects == 0 && reused && ended.writtenNanos() != 0) {
      current.handOverNanos = ended.writtenNanos() - current.sentNanos;
    }
    current.firstByteNanos =
        current.firstByteNanos == 0 ? ended.firstByteNanos() : current.firstByteNanos;
    current.bytesSent += ended.bytesSent();
    current.bytesReceived += ended.bytesReceived();
    current.endNanos = nowNanos;
    return current;
  }

  private void finish(Call current) {
    call = null;
    pool.finished(this, current);
  }

  void disconnect() {
    AsyncClientEndpoint open = endpoint.getAndSet(null);
    if (open != null) {
      open.releaseAndDiscard();
    }
  }

  private final class Connected implements FutureCallback<AsyncClientEndpoint> {
    private final ExchangeHandler waiting;

    Connected(ExchangeHandler waiting) {
      this.waiting = waiting;
    }

    @Override
    public void completed(AsyncClientEndpoint opened) {
      // Taking the hop keeps the timeout away while the endpoint is put in place.
      if (hop.compareAndSet(waiting, null)) {

        endpoint.set(opened);
        hop.set(waiting);
        execute(opened, waiting);
      } else {
        opened.releaseAndDiscard();
      }
    }

    @Override
    public void failed(Exception cause) {
      TargetConnection.this.failed(waiting, cause);
    }

    @Override
    public void cancelled() {
      waiting.cancel();
    }
  }
}
