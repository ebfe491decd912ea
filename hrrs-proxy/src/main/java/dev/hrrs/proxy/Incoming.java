package dev.hrrs.proxy;

import dev.hrrs.http.internal.MessageHead;
import java.time.Instant;

/** A request whose head has been read, and whose body has not. */
record Incoming(MessageHead head, long length, Instant time, long nanos) {
  boolean keepsAlive() {
    return head.protocol().equals("HTTP/1.1") && !Heads.says(head, "close");
  }
}
