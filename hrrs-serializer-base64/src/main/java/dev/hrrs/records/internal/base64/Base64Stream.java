package dev.hrrs.records.internal.base64;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;

/** Encodes a blob block by block, so that a large body is never held a second time. */
final class Base64Stream {
  private static final int GROUPS_PER_BLOCK = 2048;

  private final OutputStream out;
  private final byte[] block = new byte[3 * GROUPS_PER_BLOCK];
  private final byte[] encoded = new byte[4 * GROUPS_PER_BLOCK];
  private int filled;

  Base64Stream(OutputStream out) {
    this.out = out;
  }

  /** Starts a blob, forgetting any that a failed output left half written. */
  void begin() {
    filled = 0;
  }

  void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      int count = Math.min(bytes.remaining(), block.length - filled);
      bytes.get(block, filled, count);
      filled += count;
      if (filled == block.length) {
        filled = 0;
        out.write(
            encoded,
            0,
            Base64Pairs.IS_FASTER
                ? Base64Pairs.encode(block, encoded)
                : Base64.getEncoder().encode(block, encoded));
      }
    }
  }

  void end() throws IOException {
    byte[] rest = Arrays.copyOf(block, filled);
    filled = 0;
    out.write(encoded, 0, Base64.getEncoder().encode(rest, encoded));
  }
}
