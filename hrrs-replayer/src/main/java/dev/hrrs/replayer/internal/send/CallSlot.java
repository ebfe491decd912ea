package dev.hrrs.replayer.internal.send;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.UnprocessedException;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.spi.FailureCauses;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** One of a target's places for a call in flight. All but {@link #start} runs on its loop. */
final class CallSlot {

  /** Enough of an unexpected answer for a report to quote its start. */
  private static final int EXCERPT_BYTES = 64 << 10;

  private final TargetQueue target;
  private final int number;
  private final Loop loop;
  private final ConnectionPool.Client connections;
  private final Deadline deadline;
  private @Nullable Call call;
  private @Nullable Hop hop;
  private int redirects;
  private int refusals;

  CallSlot(TargetQueue target, int number, Loop loop, ConnectionPool.Client connections) {
    this.target = target;
    this.number = number;
    this.loop = loop;
    this.connections = connections;
    deadline = new Deadline(loop, this::expire);
  }

  void start(Call next, int inFlight) {
    next.measured.connection = number;
    next.measured.inFlight = inFlight;
    // Also on the loop itself, which then first reads all that has come, and sends in one burst.
    long handedNanos = next.isScheduled() ? System.nanoTime() : 0;
    loop.execute(() -> begin(next, handedNanos));
  }

  private void begin(Call next, long handedNanos) {
    call = next;
    redirects = 0;
    refusals = 0;
    WireRequest request = WireRequest.of(next.outgoing(), target.hostRewrite());
    long now = System.nanoTime();
    // The time that a request waits for our I/O thread is not the target's.
    next.addLag(handedNanos == 0 ? 0 : now - handedNanos);
    next.measured.sentNanos = now;
    deadline.at(now + target.timeoutNanos());
    send(new Hop(this, request, now));
  }

  private void send(Hop next) {
    hop = next;
    connections.open(target.versionFor(next.request), next);
    next.connecting = next.writtenNanos == 0;
  }

  /** Null unless the body of the response that has begun is wanted. */
  @Nullable KeptBody keptBodyFor(int status, long length) {
    Call current = requireNonNull(call);
    return redirects > 0
        ? null
        : current.kept() == Call.Keep.BODY
            ? target.newKeptBody(Integer.MAX_VALUE, length)
            : current.isUnexpected(status) || RedirectRules.isRedirect(status)
                ? target.newKeptBody(EXCERPT_BYTES, length)
                : null;
  }

  /** Ends the call at the head of an event stream, which goes on without it. */
  void streams(Hop begun) {
    Call current = measure(begun);
    current.beginStream();
    OpenStream stream =
        begun.toStream(
            (wire, kept) ->
                new OpenStream(
                    current, wire, kept, target.timeoutNanos(), target.streams()::remove));
    noteResponse(current, begun);
    target.streams().add(stream);
    finish(current);
  }

  void upgraded(Hop ended, HttpStream stream) {
    Headers agreed = ended.response().headers();
    if (requireNonNull(call).connection instanceof SocketConnection socket
        && WebSocketEndpoint.accepts(ended.request.head().headers(), agreed)) {
      stream.upgrade(socket.open(stream.connection(), agreed, number));
      answered(ended);
    } else {
      ended.abandon();
      failed(ended, new ProtocolException("its Sec-WebSocket-Accept does not fit the request"));
    }
  }

  void answered(Hop ended) {
    if (!ended.equals(hop)) {
      return;
    }
    Call current = measure(ended);
    noteResponse(current, ended);
    WireRequest next =
        RedirectRules.isRedirect(ended.response().status())
                && redirects < target.settings().maxRedirects()
            ? redirect(current, ended)
            : null;
    if (next == null) {
      finish(current);
    } else {
      redirects++;
      send(new Hop(this, next, System.nanoTime()));
    }
  }

  private void noteResponse(Call current, Hop ended) {
    MessageHead response = ended.response();
    int status = response.status();
    boolean setsCookies = current.cookies != null && response.headers().first("Set-Cookie") != null;
    if (current.cookies != null && setsCookies) {
      current.cookies.store(HttpSyntax.path(ended.request.target()), response.headers());
    }
    current.status = status;
    if (redirects == 0) {
      current.firstStatus = status;
      if (current.kept() != Call.Keep.NOTHING
          || current.isStream()
          || ended.request.isGrpc()
          || setsCookies
          || RedirectRules.isRedirect(status)
          || current.isUnexpected(status)) {
        current.live = ended.toResponse();
        current.status = GrpcStatus.status(current.live);
      }
    }
  }

  private @Nullable WireRequest redirect(Call current, Hop ended) {
    String location = ended.response().headers().first("Location");
    return location == null
        ? null
        : RedirectRules.follow(
            ended.request,
            path ->
                current.cookies == null
                    ? current.outgoing().headers()
                    : current.cookies.addToRedirect(current.outgoing().headers(), path),
            ended.response().status(),
            location.isEmpty() ? location : MessageHead.targetText(location),
            target.hostRewrite(),
            target.settings());
  }

  void failed(Hop ended, IOException cause) {
    if (!ended.equals(hop)) {
      return;
    }
    long wait = -1;
    if (cause instanceof UnprocessedException unprocessed) {
      refusals += unprocessed.isRefusal() ? 1 : 0;
      wait = UnprocessedException.backOffNanos(refusals);
    }
    if (wait < 0) {
      fail(ended, FailureCauses.of(cause));
      return;
    }
    // The server did nothing with it, so this is no retry.
    Hop again = new Hop(this, ended.request, ended.startNanos);
    again.connecting = true;
    hop = again;
    loop.after(
        wait,
        () -> {
          if (again.equals(hop)) {
            connections.open(target.versionFor(again.request), again);
          }
        });
  }

  private void expire() {
    Hop late = requireNonNull(hop);
    late.abandon();
    if (late.endNanos != 0) {
      // Only the upload was still going on.
      Call current = measure(late);
      noteResponse(current, late);
      finish(current);
      return;
    }
    String stage =
        late.writtenNanos == 0
            ? "no connection"
            : late.firstByteNanos == 0 ? "no response" : "the response did not end";
    fail(
        late,
        new Failure(
            FailureCauses.TIMEOUT, stage + " within " + Units.format(target.settings().timeout())));
  }

  private void fail(Hop ended, Failure failure) {
    ended.dropBody();
    ended.endNanos = System.nanoTime();
    Call current = measure(ended);
    current.failure = failure;
    finish(current);
  }

  private Call measure(Hop ended) {
    Call current = requireNonNull(call);
    current.measured.add(ended);
    return current;
  }

  private void finish(Call current) {
    call = null;
    hop = null;
    deadline.clear();
    target.finished(this, current);
  }
}
