package dev.hrrs.pipeline.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.records.spi.LineScanner;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A command in the system's shell that takes and gives messages as lines of hexadecimal. Its
 * standard error is ours.
 */
public final class HexProcess {
  private static final int BLOCK_BYTES = 8192;

  private final String name;
  private final Process process;

  public HexProcess(String name, String command, @Nullable Path directory) throws IOException {
    this.name = name;
    process = ShellProcess.start(command, directory);
  }

  public void write(byte[] message) throws IOException {
    OutputStream out = process.getOutputStream();
    for (int at = 0; at < message.length; at += BLOCK_BYTES) {
      out.write(
          HexFormat.of()
              .formatHex(message, at, Math.min(message.length, at + BLOCK_BYTES))
              .getBytes(ISO_8859_1));
    }
    out.write('\n');
  }

  public void flush() throws IOException {
    process.getOutputStream().flush();
  }

  public void closeInput() throws IOException {
    process.getOutputStream().close();
  }

  /** Returns when its output ends, and throws at a line that is no message. */
  public void readAll(Consumer<GorMessage> listener) throws IOException {
    ReadOptions strict =
        ReadOptions.DEFAULTS
            .withMaxLineBytes(256 << 20)
            .withSkipHandler(
                skip -> {
                  throw new IOException(skip.toString());
                });
    try (LineScanner lines = new LineScanner(process.getInputStream(), name, strict)) {
      while (lines.next()) {
        String line =
            new String(lines.buffer(), lines.start(), lines.end() - lines.start(), ISO_8859_1);
        try {
          byte[] bytes = HexFormat.of().parseHex(line.strip());
          listener.accept(GorMessage.parse(bytes, 0, bytes.length));
        } catch (IllegalArgumentException invalid) {
          lines.skip(
              Skip.DAMAGED,
              "it printed a line that is no message in hexadecimal; print anything else to standard"
                  + " error");
        }
      }
    }
  }

  /** Null if it has not exited in time. */
  public @Nullable Integer exitCode(Duration patience) {
    return ShellProcess.exitCode(process, patience);
  }

  public void kill() {
    ShellProcess.kill(process);
  }
}
