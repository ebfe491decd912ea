package dev.hrrs.proxy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.KeptBody;
import org.jspecify.annotations.Nullable;

/** A message on its way through, and the copy that is kept of it. */
final class PassingMessage {

  final MessageHead head;
  final long length;
  final KeptBody body;

  /** Null until it has ended. */
  @Nullable Headers trailers;

  /** Its sender broke it off, perhaps only before its trailers. */
  boolean cut;

  PassingMessage(MessageHead head, long length, KeptBody body) {
    this.head = head;
    this.length = length;
    this.body = body;
  }

  boolean hasEnded() {
    return trailers != null;
  }

  HttpMessage toMessage() {
    long seen = body.seen();
    Payload payload = body.release();
    if (trailers == null && (cut || seen != length)) {
      payload =
          payload.withState(
              seen == 0 && head.isRequest() ? Payload.State.UNREAD : Payload.State.CUT,
              payload.missingBytes() + Math.max(0, length - seen));
    }
    return new HttpMessage(head, payload, trailers == null ? Headers.EMPTY : trailers);
  }
}
