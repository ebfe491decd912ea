package dev.hrrs.content.spi.coding;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.brotli.dec.BrotliInputStream;

/** The {@code br} coding of RFC 7932. */
final class Brotli {
  private static final int BLOCK_BYTES = 1 << 16;

  private Brotli() {}

  static InputStream decoder(InputStream coded) throws IOException {
    return new BrotliInputStream(coded);
  }

  /** Stores the bytes in uncompressed meta-blocks, since Brotli has no encoder in plain Java. */
  static byte[] encode(byte[] plain) {
    if (plain.length == 0) {
      return new byte[] {0x06};
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream(plain.length + 16);
    for (int start = 0; start < plain.length; start += BLOCK_BYTES) {
      int length = Math.min(BLOCK_BYTES, plain.length - start);
      // Not last, a length of four nibbles, uncompressed. The stream's first bit is its window
      // size.
      int header = ((length - 1) << 3 | 1 << 19) << (start == 0 ? 1 : 0);
      out.write(header);
      out.write(header >> 8);
      out.write(header >> 16);
      out.write(plain, start, length);
    }
    out.write(0x03);
    return out.toByteArray();
  }
}
