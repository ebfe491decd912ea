package dev.hrrs.net.spi.http;

import java.io.EOFException;

/**
 * A kept connection closed before any of the response. The request most likely crossed the server's
 * closing of it, but may have been processed.
 */
public final class StaleConnectionException extends EOFException {

  public StaleConnectionException() {
    super("it closed a kept connection without an answer");
  }
}
