package dev.hrrs.net.spi.http;

import java.io.IOException;

/** The peer ended an HTTP/2 stream before its time. */
public final class StreamResetException extends IOException {

  public StreamResetException(String code) {
    super("the stream was reset with " + code);
  }
}
