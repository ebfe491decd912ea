package dev.hrrs.content.spi.coding;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;

/**
 * The {@code zstd} coding. Its library has native code, so it is optional: a class that uses this
 * one expects a {@link LinkageError}.
 */
final class Zstandard {
  /** RFC 9659 allows windows of 8 MB. They lie outside the heap, so far larger ones are refused. */
  private static final int MAX_WINDOW_BITS = 25;

  private Zstandard() {}

  static InputStream decoder(InputStream coded) throws IOException {
    return new ZstdInputStreamNoFinalizer(coded).setLongMax(MAX_WINDOW_BITS);
  }

  static byte[] encode(byte[] plain) {
    return Zstd.compress(plain);
  }
}
