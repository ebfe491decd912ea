package dev.hrrs.records.internal;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.ZipException;

/**
 * Decompresses joined Zstandard frames (RFC 8878). The library's stream ends at the first damage.
 */
final class ZstandardFrames extends CompressedParts {

  private static final int BUFFER_BYTES = 16 << 10;

  private final InputStream in;
  private final ZstdDecompressCtx context = new ZstdDecompressCtx();
  private final byte[] chunk = new byte[BUFFER_BYTES];
  private final ByteBuffer input =
      ByteBuffer.allocateDirect(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN).limit(0);
  private final ByteBuffer output = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);
  private long fetched;
  private long lastFrameEnd;
  private boolean inFrame;
  private boolean afterDamage;
  private boolean torn;

  private ZstandardFrames(InputStream in) {
    this.in = in;
  }

  static CompressedParts open(InputStream in) {
    return new ZstandardFrames(in);
  }

  @Override
  public long lastPartEnd() {
    return lastFrameEnd;
  }

  @Override
  public boolean isTorn() {
    return torn;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (!output.hasRemaining()) {
      if (torn || !(inFrame || findFrame())) {
        return -1;
      }
      decompress();
    }
    int count = Math.min(length, output.remaining());
    output.get(target, offset, count);
    return count;
  }

  private boolean findFrame() throws IOException {
    while (true) {
      while (input.remaining() < 4) {
        if (!fill()) {
          return input.hasRemaining() && !afterDamage && input.get(input.position()) != 0 && tear();
        }
      }
      if (Compression.isZstandardMagic(input.getInt(input.position()))) {
        inFrame = true;
        return true;
      }
      // A crash can leave zeros where a frame was to go.
      if (input.get() != 0) {
        reportDamage("bytes that are not Zstandard follow the Zstandard data");
      }
    }
  }

  private void decompress() throws IOException {
    int before = input.position();
    try {
      inFrame = !context.decompressDirectByteBufferStream(output.clear(), input);
    } catch (ZstdException corrupt) {
      output.limit(0);
      context.reset();
      inFrame = false;
      input.position(Math.min(input.limit(), before + 1));
      reportDamage(
          "the Zstandard data is corrupt, or made with --long above 27 ("
              + corrupt.getMessage()
              + ")");
      return;
    }
    output.flip();
    afterDamage &= !output.hasRemaining();
    if (!inFrame) {
      lastFrameEnd = fetched - input.remaining();
    } else if (!output.hasRemaining() && !input.hasRemaining() && !fill()) {
      tear();
    }
  }

  /** The search for a frame meets false starts, which are all part of the same damage. */
  private void reportDamage(String what) throws ZipException {
    if (!afterDamage) {
      afterDamage = true;
      throw new ZipException(what);
    }
  }

  private boolean tear() throws ZipException {
    torn = true;
    throw new ZipException("the Zstandard data is cut short");
  }

  private boolean fill() throws IOException {
    int count = Math.max(0, in.read(chunk, 0, BUFFER_BYTES - input.remaining()));
    input.compact().put(chunk, 0, count).flip();
    fetched += count;
    return count > 0;
  }

  @Override
  public void close() throws IOException {
    context.close();
    in.close();
  }
}
