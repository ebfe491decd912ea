package dev.hrrs.proxy;

import dev.hrrs.http.spi.MessageHead;
import java.time.Instant;

/** A request whose head has been read, and whose body has not. */
record IncomingRequest(MessageHead head, long length, Instant time, long nanos) {
  boolean keepsAlive() {
    return head.protocol().equals("HTTP/1.1") && !ForwardedHeads.says(head, "close");
  }
}
