package dev.hrrs.api;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;

/**
 * A way to spell records as bytes, found through {@link java.util.ServiceLoader}. Files,
 * compression and text encodings are handled before a format sees the bytes.
 */
public interface RecordFormat {
  /** The name that {@code --format} takes. */
  String name();

  /** Whether an input that starts with these bytes is in this format. */
  boolean recognizes(byte[] head);

  /** Whether an output of this name, less any {@code .gz} or {@code .zst}, asks for this format. */
  boolean ownsFileName(String fileName);

  /** Reads a stream, and closes it when closed. {@code source} names it in messages. */
  HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options)
      throws IOException;

  /** Writes to a stream, handing it each record whole before {@code write} returns. */
  HttpRequestRecordWriter newWriter(OutputStream out) throws IOException;

  /**
   * Whether a record may begin in one file and end in another, so that several must go to {@link
   * #newJoinedReader}.
   */
  default boolean spansFiles() {
    return false;
  }

  /** Reads files, by their names, as one input. Each may be opened more than once. */
  default HttpRequestRecordReader newJoinedReader(Map<String, Opener> files, ReadOptions options)
      throws IOException {
    throw new UnsupportedOperationException(name() + " does not span files");
  }

  /** Opens the bytes of a file. */
  @FunctionalInterface
  interface Opener {
    InputStream open() throws IOException;
  }
}
