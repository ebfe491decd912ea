package dev.hrrs.content.spi.coding;

import org.apache.commons.codec.binary.Base64;
import org.jspecify.annotations.Nullable;

/** Reads Base64 in either alphabet, with or without padding, and across line breaks. */
public final class LenientBase64 {
  /** Most texts that are tried are single words, and the default buffer for each is 8 KiB. */
  private static final Base64 CODEC =
      new Base64() {
        @Override
        protected int getDefaultBufferSize() {
          return 64;
        }
      };

  private LenientBase64() {}

  /** Null if the digits do not make whole bytes. */
  public static byte @Nullable [] decode(String text) {
    int digits = 0;
    for (int i = 0; i < text.length(); i++) {
      digits += text.charAt(i) > ' ' && text.charAt(i) != '=' ? 1 : 0;
    }
    return digits % 4 == 1 ? null : CODEC.decode(text);
  }
}
