package dev.hrrs.net.spi.http;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A server's end of an exchange whose request is read into memory, and then answered from it. */
public abstract class WholeExchange implements StreamListener {

  private static final MessageHead CONTINUE =
      new MessageHead("", "", 100, "HTTP/1.1", Headers.EMPTY);

  protected final HttpStream stream;
  private final AtomicLong budget;
  private final int limit;
  private @Nullable MessageHead head;
  private @Nullable KeptBody body;
  private @Nullable BodyWriter answer;
  private long charged;
  private boolean broken;

  /** A body is kept up to the {@code limit}, while the {@code budget} lasts. */
  protected WholeExchange(HttpStream stream, AtomicLong budget, int limit) {
    this.stream = stream;
    this.budget = budget;
    this.limit = limit;
  }

  /** It should {@link #respond}, now or later on the loop. */
  protected abstract void onRequest(HttpMessage request);

  /** The request, or the response, did not get through. */
  protected void onBroken(IOException cause, boolean requestWasWhole) {}

  /** The request broke off after this much. */
  protected void onCut(IOException cause, HttpMessage start) {
    onBroken(cause, false);
  }

  @Override
  public void onHead(MessageHead request, long length) {
    head = request;
    body = new KeptBody(budget, limit, length);
    if (length != 0 && Http1Framing.expectsContinue(request)) {
      stream.writeHead(CONTINUE, 0);
      stream.flush();
    }
  }

  @Override
  public final void onBody(ByteBuffer bytes) {
    requireNonNull(body).append(bytes);
  }

  @Override
  public final void onEnd(Headers trailers) {
    Payload payload = requireNonNull(body).release();
    body = null;
    charge(payload);
    onRequest(new HttpMessage(requireNonNull(head), payload, trailers));
  }

  /** The response's headers need not state its length. */
  protected final void respond(HttpMessage response) {
    charge(response.payload());
    answer = send(stream, response, requireNonNull(head).method());
    settle();
  }

  /** Counts a body against the budget until the response is out. */
  protected final void charge(Payload held) {
    charged += held.size();
    budget.addAndGet(-held.size());
  }

  private void settle() {
    if (answer != null && (broken || answer.hasEnded())) {
      budget.addAndGet(charged);
      charged = 0;
    }
  }

  /** Starts to write a whole response. What is returned writes the rest, as the stream takes it. */
  public static BodyWriter send(HttpStream stream, HttpMessage response, String method) {
    MessageHead head = response.head();
    Payload payload = response.payload();
    long length = payload.size();
    if (Http1Framing.isBodiless(head.status(), method)) {
      payload = Payload.EMPTY;
      length = 0;
    } else if (response.trailers().isEmpty()) {
      // gRPC's clients take a head without a body for trailers, and would show the length there.
      if (length > 0 || !stream.isMultiplexed() || head.headers().contentLength() > 0) {
        head = head.withHeaders(head.headers().with("Content-Length", Long.toString(length)));
      }
    } else {
      head = head.withHeaders(head.headers().without("Content-Length"));
      length = HttpStream.UNKNOWN_LENGTH;
    }
    stream.writeHead(head, length);
    BodyWriter writer = new BodyWriter(stream, payload, response.trailers());
    writer.write();
    return writer;
  }

  /** A response of ours, which no cache should keep. */
  public static HttpMessage page(int status, String type, String text) {
    return new HttpMessage(
        new MessageHead(
            "",
            "",
            status,
            "HTTP/1.1",
            Headers.of("Content-Type", type + "; charset=utf-8", "Cache-Control", "no-store")),
        Payload.of(text),
        Headers.EMPTY);
  }

  @Override
  public final void onWritable() {
    if (answer != null) {
      answer.write();
      settle();
    }
  }

  @Override
  public final void onFailure(IOException cause) {
    broken = true;
    settle();
    if (body == null) {
      onBroken(cause, true);
    } else {
      Payload start = body.release();
      onCut(
          cause,
          new HttpMessage(
              requireNonNull(head),
              start.withState(Payload.State.CUT, start.missingBytes()),
              Headers.EMPTY));
    }
  }
}
