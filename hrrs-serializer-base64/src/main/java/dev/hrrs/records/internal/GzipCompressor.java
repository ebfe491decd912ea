package dev.hrrs.records.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Makes each batch a gzip member (RFC 1952). */
final class GzipCompressor implements BatchCompressor {
  private static final byte[] HEADER = {0x1f, (byte) 0x8b, 8, 0, 0, 0, 0, 0, 0, (byte) 0xff};

  private final Deflater deflater;
  private final CRC32 crc = new CRC32();

  /** Roomier than zlib's bound on how much a batch can grow. */
  private final ByteBuffer member =
      ByteBuffer.allocate(CAPACITY + CAPACITY / 64).order(ByteOrder.LITTLE_ENDIAN);

  GzipCompressor(int level) {
    deflater = new Deflater(level, true);
  }

  @Override
  public ByteBuffer compress(ByteBuffer batch) {
    int size = batch.remaining();
    crc.reset();
    crc.update(batch.duplicate());
    deflater.reset();
    deflater.setInput(batch);
    deflater.finish();
    member.clear().put(HEADER);
    while (!deflater.finished()) {
      deflater.deflate(member);
    }
    return member.putInt((int) crc.getValue()).putInt(size).flip();
  }

  @Override
  public void close() {
    deflater.end();
  }
}
