package dev.hrrs.records.spi;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.nio.file.Path;

/** Reads a value that may be secret, so that it needn't stand in a command line. */
public final class SecretValues {

  private SecretValues() {}

  /** {@code env:NAME} is that variable, {@code file:PATH} that file's text, and all else itself. */
  public static String resolve(String flag, String given) throws IOException {
    if (given.startsWith("env:")) {
      String name = given.substring("env:".length());
      String value = System.getenv(name);
      if (value == null) {
        throw new IllegalArgumentException(
            flag + ": the variable " + Text.quote(name) + " is not set");
      }
      return value;
    }
    if (!given.startsWith("file:")) {
      return given;
    }
    try {
      // An editor ends the last line.
      return TextFiles.read(Path.of(given.substring("file:".length())))
          .replaceFirst("[\r\n]+\\z", "");
    } catch (IOException unreadable) {
      throw new IOException(flag + ": " + Text.cause(unreadable), unreadable);
    }
  }
}
