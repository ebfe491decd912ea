package dev.hrrs.replayer.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.internal.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A text file whose failures name it. */
final class ReportFile implements Closeable {
  private static final int BATCH_CHARS = 32 << 10;

  private final Path path;
  private final OutputStream out;
  private final StringBuilder text = new StringBuilder();

  ReportFile(Path path) throws IOException {
    this.path = path;
    try {
      out = Files.newOutputStream(path);
    } catch (IOException failure) {
      throw named(failure);
    }
  }

  /** Where to append. Call {@link #endEntry} after each entry. */
  StringBuilder text() {
    return text;
  }

  void endEntry() throws IOException {
    if (text.length() >= BATCH_CHARS) {
      flush();
    }
  }

  void flush() throws IOException {
    try {
      out.write(text.toString().getBytes(UTF_8));
    } catch (IOException failure) {
      throw named(failure);
    } finally {
      text.setLength(0);
    }
  }

  private IOException named(IOException failure) {
    return new IOException(path + ": cannot write: " + Text.cause(failure), failure);
  }

  @Override
  public void close() throws IOException {
    try (out) {
      flush();
    }
  }
}
