package dev.hrrs.servlet.internal.capture;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;

/**
 * Copies the text of the container's own reader. Decoding the stream ourselves would give the raw
 * bytes even of malformed text, but would change the errors and the state that the application
 * sees.
 */
final class TeeReader extends BufferedReader {
  private final BufferedReader source;

  TeeReader(BufferedReader source, RequestBody body, Charset charset) {
    // The source's readLine would hide which line ends were sent, so lines are found here.
    super(new Copying(source, body, new TextCopy(body.copy(), charset)));
    this.source = source;
  }

  boolean wraps(BufferedReader reader) {
    return source.equals(reader);
  }

  private static final class Copying extends Reader {
    private final Reader source;
    private final RequestBody body;
    private final TextCopy copy;
    private boolean readsOurStream;

    Copying(Reader source, RequestBody body, TextCopy copy) {
      this.source = source;
      this.body = body;
      this.copy = copy;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      long before = body.copy().seen();
      int count = source.read(target, offset, length);
      // Undertow's reader draws on the outermost request's stream, which has copied the bytes
      // already.
      readsOurStream |= body.copy().seen() != before;
      if (count < 0) {
        body.markEnd();
      } else if (!readsOurStream) {
        copy.append(new String(target, offset, count));
      }
      return count;
    }

    @Override
    public boolean ready() throws IOException {
      return source.ready();
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }
}
