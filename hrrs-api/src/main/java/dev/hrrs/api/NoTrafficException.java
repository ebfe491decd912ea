package dev.hrrs.api;

import java.io.IOException;

/**
 * A capture was read to its end, and held no HTTP request. The message says what it held instead.
 */
public final class NoTrafficException extends IOException {
  public NoTrafficException(String message) {
    super(message);
  }
}
