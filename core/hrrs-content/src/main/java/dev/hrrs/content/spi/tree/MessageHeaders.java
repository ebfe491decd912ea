package dev.hrrs.content.spi.tree;

import java.util.regex.Pattern;

/**
 * Tells the headers that are HTTP's own business from those that may hold an application's values.
 */
public final class MessageHeaders {
  private static final Pattern TRANSFER =
      Pattern.compile(
          "(?:accept|sec-|access-control-|x-forwarded-|cross-origin-).*|content-(?!location).*"
              + "|host|origin|user-agent|connection|keep-alive|date|expires|age|server|vary|via"
              + "|cache-control|pragma|transfer-encoding|strict-transport-security|priority");

  private MessageHeaders() {}

  /** {@code name} is in lower case. */
  public static boolean describesTransfer(String name) {
    return TRANSFER.matcher(name).matches();
  }
}
