package dev.hrrs.records.internal;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.zip.Deflater;

/**
 * How a file of records is compressed. An input shows that by its content, an output by its name.
 */
public enum Compression {
  NONE("", "plain"),
  GZIP(".gz", "gzip"),
  ZSTANDARD(".zst", "Zstandard");

  private static final int ZSTANDARD_FRAME = 0xfd2fb528;
  private static final int ZSTANDARD_SKIPPABLE_FRAME = 0x184d2a50;

  private final String extension;
  private final String label;

  Compression(String extension, String label) {
    this.extension = extension;
    this.label = label;
  }

  public static Compression ofName(String fileName) {
    String name = fileName.toLowerCase(Locale.ROOT);
    return name.endsWith(GZIP.extension)
        ? GZIP
        : name.endsWith(ZSTANDARD.extension) ? ZSTANDARD : NONE;
  }

  /** The kind of part that starts at this offset. */
  public static Compression startingAt(byte[] bytes, int offset) {
    if (offset + 2 <= bytes.length && bytes[offset] == 0x1f && bytes[offset + 1] == (byte) 0x8b) {
      return GZIP;
    }
    return offset + 4 <= bytes.length
            && isZstandardMagic(
                ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(offset))
        ? ZSTANDARD
        : NONE;
  }

  static boolean isZstandardMagic(int number) {
    return number == ZSTANDARD_FRAME || (number & ~0xf) == ZSTANDARD_SKIPPABLE_FRAME;
  }

  public String withoutExtension(String fileName) {
    return fileName.substring(0, fileName.length() - extension.length());
  }

  /** Not for {@link #NONE}, which has no parts. */
  public CompressedParts decompress(InputStream in) throws IOException {
    try {
      return this == GZIP ? new GzipMembers(in) : ZstandardFrames.open(in);
    } catch (LinkageError missing) {
      throw lacksLibrary(missing);
    }
  }

  /**
   * A recorder shares its processor with an application, so it asks for {@code speed} over size.
   */
  public BatchCompressor newCompressor(boolean speed) throws IOException {
    try {
      return switch (this) {
        case NONE -> batch -> batch;
        case GZIP -> new GzipCompressor(speed ? Deflater.BEST_SPEED : Deflater.DEFAULT_COMPRESSION);
        case ZSTANDARD -> new ZstandardCompressor(speed ? 1 : 3);
      };
    } catch (LinkageError missing) {
      throw lacksLibrary(missing);
    }
  }

  /** The library has native code, which the filter must not bring into an application. */
  private static IOException lacksLibrary(LinkageError missing) {
    return new IOException(
        "Zstandard needs com.github.luben:zstd-jni on the class path, and it did not load ("
            + Text.cause(missing)
            + ")",
        missing);
  }

  @Override
  public String toString() {
    return label;
  }
}
