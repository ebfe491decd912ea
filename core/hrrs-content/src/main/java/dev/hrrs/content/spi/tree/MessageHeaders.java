package dev.hrrs.content.spi.tree;

import java.util.Set;

/**
 * Tells the headers that are HTTP's own business from those that may hold an application's values.
 */
public final class MessageHeaders {
  private static final Set<String> NAMES =
      Set.of(
          ("host origin user-agent connection keep-alive date expires age server vary via"
                  + " cache-control pragma transfer-encoding strict-transport-security priority")
              .split(" ", -1));

  private MessageHeaders() {}

  /** {@code name} is in lower case. */
  public static boolean describesTransfer(String name) {
    return NAMES.contains(name)
        || name.startsWith("accept")
        || (name.startsWith("content-") && !name.startsWith("content-location"))
        || name.startsWith("sec-")
        || name.startsWith("access-control-")
        || name.startsWith("x-forwarded-")
        || name.startsWith("cross-origin-");
  }
}
