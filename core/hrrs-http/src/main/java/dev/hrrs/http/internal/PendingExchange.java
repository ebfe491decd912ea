package dev.hrrs.http.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.streams.spi.HeapEstimate;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** A request and its response while either is incomplete. It reports itself once both are over. */
public final class PendingExchange {
  final MessageHead head;

  // The bodies of an HTTP/2 stream, which has no reader of its own to hold them.
  @Nullable BodyBuffer requestBody;
  @Nullable BodyBuffer responseBody;
  @Nullable MessageHead responseHead;

  private final ExchangeDecoder conversation;
  private final int side;
  private final long startMicros;
  private @Nullable HttpMessage request;
  private @Nullable RecordedResponse response;
  private boolean responseIsOver;
  private boolean finished;
  private long heldBytes;

  public PendingExchange(
      ExchangeDecoder conversation, int side, MessageHead head, long startMicros) {
    this.conversation = conversation;
    this.side = side;
    this.head = head;
    this.startMicros = startMicros;
    hold(200 + head.target().length() + HeapEstimate.of(head.headers()));
  }

  void hold(long bytes) {
    heldBytes += bytes;
    conversation.hold(bytes);
  }

  public boolean isFinished() {
    return finished;
  }

  void endRequest(Payload body, Headers trailers) {
    if (request == null) {
      request = new HttpMessage(head, body, trailers);
      hold(requestBody == null ? body.size() : 0);
      requestBody = null;
      finishIfOver();
    }
  }

  void endResponse(MessageHead answer, Payload body, Headers trailers, long micros) {
    if (!responseIsOver) {
      response =
          new HttpMessage(answer, body, trailers)
              .toResponse()
              .withDuration(Duration.of(Math.max(0, micros - startMicros), ChronoUnit.MICROS));
      responseIsOver = true;
      finishIfOver();
    }
  }

  /** Keeps as much as has come of it. */
  public void giveUpResponse() {
    if (!responseIsOver && responseHead != null && responseBody != null) {
      responseBody.lose(0);
      response =
          new HttpMessage(responseHead, responseBody.toPayload(), Headers.EMPTY).toResponse();
    }
    responseIsOver = true;
    finishIfOver();
  }

  void giveUpRequest() {
    if (requestBody != null) {
      requestBody.lose(0);
      endRequest(requestBody.toPayload(), Headers.EMPTY);
    }
  }

  private void finishIfOver() {
    if (request != null && responseIsOver && !finished) {
      finished = true;
      conversation.hold(-heldBytes);
      conversation.listener.exchange(side, request, startMicros, response);
    }
  }
}
