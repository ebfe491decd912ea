package dev.hrrs.records.internal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import java.nio.ByteBuffer;

/** Makes each batch a frame with a checksum (RFC 8878). */
final class ZstandardCompressor implements BatchCompressor {

  private final ZstdCompressCtx context = new ZstdCompressCtx();
  private final byte[] frame = new byte[(int) Zstd.compressBound(CAPACITY)];

  ZstandardCompressor(int level) {
    context.setLevel(level).setChecksum(true);
  }

  @Override
  public ByteBuffer compress(ByteBuffer batch) {
    int size =
        context.compressByteArray(
            frame,
            0,
            frame.length,
            batch.array(),
            batch.arrayOffset() + batch.position(),
            batch.remaining());
    return ByteBuffer.wrap(frame, 0, size);
  }

  @Override
  public void close() {
    context.close();
  }
}
