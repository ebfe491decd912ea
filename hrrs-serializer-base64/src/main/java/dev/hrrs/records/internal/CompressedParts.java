package dev.hrrs.records.internal;

import dev.hrrs.records.spi.BlockInputStream;

/**
 * Decompresses parts that stand one after another. It gives all the bytes that it can, throws a
 * {@link java.util.zip.ZipException} at each damaged place, and reads on from the next part.
 */
public abstract class CompressedParts extends BlockInputStream {

  /** The offset in the compressed stream just past the last part that was whole. */
  public abstract long lastPartEnd();

  /** Whether the stream ended inside a part. */
  public abstract boolean isTorn();
}
