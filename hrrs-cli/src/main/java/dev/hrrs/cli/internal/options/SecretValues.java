package dev.hrrs.cli.internal.options;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a value that may be secret, so that it needn't stand in a command line. */
final class SecretValues {
  private static final int MAX_BYTES = 1 << 20;

  private SecretValues() {}

  /** {@code env:NAME} is that variable, {@code file:PATH} that file's text, and all else itself. */
  static String resolve(String flag, String given) throws IOException {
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
    Path file = Path.of(given.substring("file:".length()));
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES);
      if (in.read() >= 0) {
        throw new IOException("it is larger than 1 MB");
      }
      // An editor ends the last line.
      return BodyText.decode(bytes, null).text().replaceFirst("[\r\n]+\\z", "");
    } catch (IOException unreadable) {
      throw new IOException(flag + ": " + file + ": " + Text.cause(unreadable), unreadable);
    }
  }
}
