package dev.hrrs.records.internal.base64;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Base64;

/**
 * Encodes two characters at a time, from a table that the JDK's encoder fills. On x86 without
 * AVX-512 that encoder has vector code only from Java 18, and before then is the larger part of
 * what recording a body costs.
 */
final class Base64Pairs {

  static final boolean IS_FASTER =
      Runtime.version().feature() < 18 && "amd64".equals(System.getProperty("os.arch"));

  private static final VarHandle BIG_ENDIAN =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  private static final char[] PAIRS = new char[1 << 12];

  static {
    for (int bits = 0; bits < PAIRS.length; bits++) {
      byte[] text = Base64.getEncoder().encode(new byte[] {(byte) (bits >> 4), (byte) (bits << 4)});
      PAIRS[bits] = (char) (text[0] << 8 | text[1]);
    }
  }

  private Base64Pairs() {}

  /** The source's length is a multiple of 6, and at least 12. Returns the length of the text. */
  static int encode(byte[] source, byte[] text) {
    int last = source.length / 6 - 1;
    for (int i = 0; i < last; i++) {
      BIG_ENDIAN.set(text, 8 * i, spell((long) BIG_ENDIAN.get(source, 6 * i) >>> 16));
    }
    BIG_ENDIAN.set(text, 8 * last, spell((long) BIG_ENDIAN.get(source, source.length - 8)));
    return 8 * last + 8;
  }

  /** Of the low 48 bits. */
  private static long spell(long bits) {
    return (long) PAIRS[(int) (bits >>> 36) & 0xfff] << 48
        | (long) PAIRS[(int) (bits >>> 24) & 0xfff] << 32
        | (long) PAIRS[(int) (bits >>> 12) & 0xfff] << 16
        | PAIRS[(int) bits & 0xfff];
  }
}
