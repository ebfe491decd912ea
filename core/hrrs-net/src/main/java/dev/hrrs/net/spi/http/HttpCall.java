package dev.hrrs.net.spi.http;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.http.spi.MessageHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One request, and its response's head. Of the response's body, only the first MiB is kept. */
public class HttpCall implements ClientListener {
  public final CompletableFuture<MessageHead> response = new CompletableFuture<>();
  private final MessageHead request;
  private final Payload body;
  private final Duration patience;
  private @Nullable HttpStream stream;
  private @Nullable BodyWriter writer;
  private @Nullable MessageHead answer;
  private final KeptBody received =
      new KeptBody(new AtomicLong(Long.MAX_VALUE), 1 << 20, HttpStream.UNKNOWN_LENGTH);

  public HttpCall(MessageHead request, Payload body, Duration patience) {
    this.request = request;
    this.body = body;
    this.patience = patience;
  }

  /** The answer is a 101. The stream is to be upgraded before this returns. */
  protected void onSwitch(HttpStream switched, MessageHead head) {
    switched.abort();
  }

  @Override
  public void onOpen(HttpStream opened) {
    stream = opened;
    opened.limitSilence(patience.toNanos());
    opened.writeHead(request, body.size());
    writer = new BodyWriter(opened, body, Headers.EMPTY);
    writer.write();
  }

  @Override
  public MessageHead head() {
    return request;
  }

  @Override
  public boolean hasGivenUp() {
    return response.isDone();
  }

  @Override
  public void onWritable() {
    requireNonNull(writer).write();
  }

  @Override
  public void onHead(MessageHead head, long length) {
    answer = head.status() >= 200 ? head : answer;
    if (head.status() == 101) {
      onSwitch(requireNonNull(stream), head);
      response.complete(head);
    }
  }

  @Override
  public void onBody(ByteBuffer bytes) {
    received.append(bytes);
  }

  /** Once the response has come. */
  public Payload takeBody() {
    return received.release();
  }

  @Override
  public void onEnd(Headers trailers) {
    if (answer != null) {
      response.complete(answer);
    }
  }

  @Override
  public void onFailure(IOException cause) {
    if (answer != null) {
      response.complete(answer);
    } else {
      response.completeExceptionally(cause);
    }
  }
}
