package dev.hrrs.cli;

import dev.hrrs.api.internal.Text;

/** Standard error, where everything goes that is not the data that was asked for. */
final class Console {
  private Console() {}

  static void warn(String message) {
    System.err.println("hrrs: " + Text.printable(message));
  }
}
