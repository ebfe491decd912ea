package dev.hrrs.report.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;

/** A text file whose failures name it, gzipped if its name says so. */
public final class ReportFile implements Closeable {
  private static final int BATCH_CHARS = 32 << 10;

  private final Path path;
  private final OutputStream out;
  private final StringBuilder text = new StringBuilder();

  public ReportFile(Path path) throws IOException {
    this.path = path;
    try {
      OutputStream raw = Files.newOutputStream(path);
      out = path.toString().endsWith(".gz") ? new GZIPOutputStream(raw, true) : raw;
    } catch (IOException failure) {
      throw named(failure);
    }
  }

  /** Where to append. Call {@link #endEntry} after each entry. */
  public StringBuilder text() {
    return text;
  }

  public void endEntry() throws IOException {
    if (text.length() >= BATCH_CHARS) {
      flush();
    }
  }

  public void flush() throws IOException {
    try {
      out.write(text.toString().getBytes(UTF_8));
      out.flush();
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
