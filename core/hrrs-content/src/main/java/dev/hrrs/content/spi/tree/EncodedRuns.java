package dev.hrrs.content.spi.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.LenientBase64;
import dev.hrrs.content.spi.coding.Spelling;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import org.apache.commons.codec.DecoderException;
import org.apache.commons.codec.binary.Hex;
import org.jspecify.annotations.Nullable;

/** Finds the runs of Base64 and hex digits in a text, and reads what they stand for. */
final class EncodedRuns {
  static final int SHORTEST_HEX = 12;
  private static final int SHORTEST = 8;
  private static final int SHORTEST_OF_BYTES = 24;

  /** The bytes of a run, as text. A new text is written in the run's own alphabet. */
  private record Run(String decoded, Charset charset, boolean hex) implements Spelling {
    @Override
    public String decode(String raw) {
      return decoded;
    }

    @Override
    public String respell(String raw, String old, String edited) {
      byte[] bytes = edited.getBytes(charset);
      if (hex) {
        return Hex.encodeHexString(bytes, raw.equals(raw.toLowerCase(Locale.ROOT)));
      }
      boolean unpadded = raw.length() % 4 != 0 && raw.indexOf('\n') < 0;
      boolean url =
          raw.indexOf('-') >= 0
              || raw.indexOf('_') >= 0
              || (unpadded && raw.indexOf('+') < 0 && raw.indexOf('/') < 0);
      Base64.Encoder encoder = url ? Base64.getUrlEncoder() : Base64.getEncoder();
      return (unpadded || (url && !raw.endsWith("=")) ? encoder.withoutPadding() : encoder)
          .encodeToString(bytes);
    }
  }

  private EncodedRuns() {}

  static void read(TreeBuilder tree, String text, int from, int to) {
    for (int start = from, end; to - start >= SHORTEST; start = end + 1) {
      end = start;
      for (int line = start; end < to; end++) {
        // MIME and PEM wrap their lines.
        char c = text.charAt(end);
        int wrap = c == '\n' ? 1 : c == '\r' && text.startsWith("\n", end + 1) ? 2 : 0;
        if (wrap > 0
            && (end - line == 76 || end - line == 64 || end - line == 60)
            && end + wrap < to
            && isDigit(text.charAt(end + wrap))) {
          end += wrap;
          line = end;
        } else if (!isDigit(c)) {
          break;
        }
      }
      int padded = end;
      while (padded < to && padded - end < 2 && text.charAt(padded) == '=') {
        padded++;
      }
      if (padded - start >= SHORTEST && add(tree, text, start, end, padded)) {
        end = padded - 1;
      }
    }
  }

  private static boolean isDigit(char c) {
    return ValueShapes.isLetter(c)
        || ValueShapes.isDigit(c)
        || c == '+'
        || c == '/'
        || c == '-'
        || c == '_';
  }

  private static boolean add(TreeBuilder tree, String text, int from, int to, int padded) {
    boolean hex = (to - from) % 2 == 0 && to - from >= SHORTEST_HEX;
    boolean upper = false;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      hex &= HexFormat.isHexDigit(c);
      upper |= i > from && c >= 'A' && c <= 'Z';
    }
    byte[] bytes =
        hex
            ? hex(text.substring(from, to))
            : upper ? LenientBase64.decode(text.substring(from, to)) : null;
    if (bytes == null) {
      return false;
    }
    boolean readable = BodyText.isText(bytes);
    if (!readable && to - from < SHORTEST_OF_BYTES) {
      return false;
    }
    Charset charset = readable ? UTF_8 : ISO_8859_1;
    tree.addText(
        readable ? ContentNode.Kind.DECODED : ContentNode.Kind.BYTES,
        "",
        text,
        from,
        hex ? to : padded,
        new Run(new String(bytes, charset), charset, hex),
        readable ? TextLayers::read : TreeBuilder.Layer.NONE);
    return true;
  }

  private static byte @Nullable [] hex(String digits) {
    try {
      return Hex.decodeHex(digits);
    } catch (DecoderException notHex) {
      return null;
    }
  }
}
