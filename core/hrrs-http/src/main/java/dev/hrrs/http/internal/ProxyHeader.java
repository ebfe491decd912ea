package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.MessageHead;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The header of the PROXY protocol, version 1 or 2, with which a load balancer opens a connection.
 *
 * @param end where it ends, or -1 if more of it is to come
 * @param client null for the balancer's own connections, and for those that are not IP
 */
record ProxyHeader(int end, @Nullable String client) {

  private static final ProxyHeader INCOMPLETE = new ProxyHeader(-1, null);
  private static final byte[] TEXT_START = "PROXY ".getBytes(US_ASCII);
  private static final byte[] BINARY_START = "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII);
  private static final int LONGEST_TEXT = 107;
  private static final int BINARY_FIXED_BYTES = 16;
  private static final Pattern TEXT =
      Pattern.compile("PROXY (?:UNKNOWN.*|TCP[46] ([\\p{XDigit}:.]+) \\S+ \\d+ \\d+)\r?\n");

  /** Null if the bytes are no such header, nor the start of one. */
  static @Nullable ProxyHeader parse(byte[] bytes, int from, int to) {
    return mayStartWith(TEXT_START, bytes, from, to)
        ? text(bytes, from, to)
        : mayStartWith(BINARY_START, bytes, from, to) ? binary(bytes, from, to) : null;
  }

  private static boolean mayStartWith(byte[] start, byte[] bytes, int from, int to) {
    int length = Math.min(start.length, to - from);
    return Arrays.equals(bytes, from, from + length, start, 0, length);
  }

  private static @Nullable ProxyHeader text(byte[] bytes, int from, int to) {
    int limit = Math.min(to, from + LONGEST_TEXT);
    int end = MessageHead.indexOf(bytes, '\n', from, limit) + 1;
    if (end > limit) {
      return to - from < LONGEST_TEXT ? INCOMPLETE : null;
    }
    Matcher line = TEXT.matcher(new String(bytes, from, end - from, US_ASCII));
    return line.matches() ? new ProxyHeader(end, line.group(1)) : null;
  }

  private static ProxyHeader binary(byte[] bytes, int from, int to) {
    int addresses = from + BINARY_FIXED_BYTES;
    int length =
        addresses > to ? 0 : Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort(addresses - 2));
    if (addresses + length > to) {
      return INCOMPLETE;
    }
    boolean relayed = bytes[from + 12] == 0x21;
    int family = bytes[from + 13] >> 4;
    int size = family == 1 ? 4 : 16;
    if (!relayed || (family != 1 && family != 2) || length < 2 * size) {
      return new ProxyHeader(addresses + length, null);
    }
    try {
      InetAddress source =
          InetAddress.getByAddress(Arrays.copyOfRange(bytes, addresses, addresses + size));
      return new ProxyHeader(addresses + length, HttpSyntax.address(source));
    } catch (UnknownHostException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
