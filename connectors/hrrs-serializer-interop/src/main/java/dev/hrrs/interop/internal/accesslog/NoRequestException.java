package dev.hrrs.interop.internal.accesslog;

/** A line is whole, and tells of something other than a request, such as the server's start. */
public final class NoRequestException extends IllegalArgumentException {
  NoRequestException(String message) {
    super(message);
  }
}
