package dev.hrrs.records.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the small text files that people edit, such as scripts, however an editor saved them. */
public final class TextFiles {
  private static final int MAX_BYTES = 16 << 20;

  private TextFiles() {}

  public static String read(Path file) throws IOException {
    byte[] bytes;
    try (InputStream raw = Files.newInputStream(file);
        InputStream plain = PlainBytes.of(raw)) {
      bytes = plain.readNBytes(MAX_BYTES + 1);
    } catch (IOException unreadable) {
      throw new IOException(file + ": " + Text.cause(unreadable), unreadable);
    }
    if (bytes.length > MAX_BYTES) {
      throw new IOException(file + ": larger than 16 MiB, which cannot be the file that was meant");
    }
    ByteBuffer undecoded = ByteBuffer.wrap(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    // A guessed code page could make a script miss the very names that it is meant to remove.
    if (UTF_8.newDecoder().decode(undecoded, text, true).isError()) {
      long line = 1 + text.flip().chars().filter(c -> c == '\n').count();
      throw new IOException(file + ":" + line + ": the text is not UTF-8; save the file as UTF-8");
    }
    return text.flip().toString();
  }
}
