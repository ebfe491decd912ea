package dev.hrrs.content.spi.coding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A body as text, with the character set and the byte order mark that turn it back into the same
 * bytes.
 */
public record BodyText(String text, Charset charset, boolean marked) {
  private static final Pattern CHARSET =
      Pattern.compile("(?i);\\s*charset\\s*=\\s*\"?([\\w.:+-]+)");
  private static final String MARK = "\uFEFF";

  /** Bytes that are not valid in their character set are read as ISO-8859-1, which loses none. */
  public static BodyText decode(byte[] bytes, @Nullable String contentType) {
    Charset charset = charset(bytes, contentType);
    String text = new String(bytes, charset);
    if (text.indexOf('\uFFFD') >= 0 && !Arrays.equals(text.getBytes(charset), bytes)) {
      return new BodyText(new String(bytes, ISO_8859_1), ISO_8859_1, false);
    }
    boolean marked = text.startsWith(MARK);
    return new BodyText(marked ? text.substring(1) : text, charset, marked);
  }

  private static Charset charset(byte[] bytes, @Nullable String contentType) {
    int start = bytes.length < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    if (start == 0xfeff || start == 0xfffe) {
      return start == 0xfeff ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    if (contentType == null || contentType.indexOf(';') < 0 || start == 0xefbb) {
      return UTF_8;
    }
    Matcher name = CHARSET.matcher(contentType);
    try {
      Charset declared = name.find() ? Charset.forName(name.group(1)) : UTF_8;
      // Wide text has zeros in it, so without any the label is wrong.
      if (declared.name().matches("UTF-(16|32).*")
          && new String(bytes, ISO_8859_1).indexOf(0) < 0) {
        return UTF_8;
      }
      if (declared.equals(StandardCharsets.UTF_16)) {
        return start > 0xff ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
      }
      return declared.canEncode() ? declared : UTF_8;
    } catch (IllegalArgumentException unknown) {
      return UTF_8;
    }
  }

  /** Text in the character set of its type, if that can hold it, and otherwise in UTF-8. */
  public static byte[] encodeAs(String text, @Nullable String contentType) {
    Charset declared = charset(new byte[0], contentType);
    return text.getBytes(
        declared.equals(UTF_8) || declared.newEncoder().canEncode(text) ? declared : UTF_8);
  }

  public byte[] encode(String changed) {
    return (marked ? MARK + changed : changed).getBytes(charset);
  }

  /**
   * Whether bytes of no known type are UTF-8 with no control characters but tabs and line breaks.
   */
  public static boolean isText(byte[] bytes) {
    boolean ascii = true;
    for (byte octet : bytes) {
      if ((octet >= 0 && octet < ' ' && octet != '\t' && octet != '\n' && octet != '\r')
          || octet == 0x7f) {
        return false;
      }
      ascii &= octet >= 0;
    }
    return ascii || new String(bytes, UTF_8).indexOf('\uFFFD') < 0;
  }

  /** Whether it has control characters that no text has. */
  public boolean isBinary() {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' && (c < '\t' || c > '\r') && c != 0x1b) {
        return true;
      }
    }
    return false;
  }
}
