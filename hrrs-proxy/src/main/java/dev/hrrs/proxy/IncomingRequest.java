package dev.hrrs.proxy;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.HttpStream;
import java.time.Instant;

/** A request whose head has been read, and whose body has not. */
record IncomingRequest(HttpStream stream, MessageHead head, Instant time, long nanos) {}
