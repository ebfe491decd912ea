package dev.hrrs.records.internal;

import java.nio.ByteBuffer;

/** Makes each batch a gzip member or Zstandard frame, so that a file is valid after every write. */
public interface BatchCompressor extends AutoCloseable {

  /** The most that one batch may hold. */
  int CAPACITY = 256 << 10;

  /** The compressed batch, valid until the next call. */
  ByteBuffer compress(ByteBuffer batch);

  @Override
  default void close() {}
}
