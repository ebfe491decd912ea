package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hrrs.http.spi.MessageHead;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Finds where an HTTP/1 message starts, in bytes whose framing is unknown. */
public final class MessageStart {
  private static final int LONGEST_TAIL = 8 << 10;
  private static final List<String> METHODS =
      List.of(
          "GET",
          "POST",
          "PUT",
          "HEAD",
          "DELETE",
          "PROPPATCH",
          "PATCH",
          "OPTIONS",
          "CONNECT",
          "TRACE");
  private static final byte[] VERSION = "HTTP/1.".getBytes(US_ASCII);

  private MessageStart() {}

  /** The start of the first request or response whose first line is in the range, or -1. */
  static int find(byte[] bytes, int from, int to, boolean requests, boolean responses) {
    for (int at = MessageHead.indexOf(bytes, 'H', from, to);
        at + 9 <= to;
        at = MessageHead.indexOf(bytes, 'H', at + 1, to)) {
      if (!Arrays.equals(bytes, at, at + VERSION.length, VERSION, 0, VERSION.length)) {
        continue;
      }
      byte after = bytes[at + 8];
      if (responses
          && after == ' '
          && at + 13 <= to
          && isDigit(bytes[at + 9])
          && isDigit(bytes[at + 10])
          && isDigit(bytes[at + 11])
          && bytes[at + 12] <= ' ') {
        return at;
      }
      int start =
          requests && (after == '\r' || after == '\n') && at > from && bytes[at - 1] == ' '
              ? requestStart(bytes, from, at - 1)
              : -1;
      if (start >= 0) {
        return start;
      }
    }
    return -1;
  }

  private static int requestStart(byte[] bytes, int from, int targetEnd) {
    int space = targetEnd - 1;
    while (space >= from && (bytes[space] < 0 || bytes[space] > ' ')) {
      space--;
    }
    if (space < from || bytes[space] != ' ' || space == targetEnd - 1) {
      return -1;
    }
    int start = space;
    while (start > from
        && space - start < 24
        && ((bytes[start - 1] >= 'A' && bytes[start - 1] <= 'Z') || bytes[start - 1] == '-')) {
      start--;
    }
    // The end of a lost body may run straight into the method.
    String letters = new String(bytes, start, space - start, US_ASCII);
    for (String method : METHODS) {
      if (letters.endsWith(method)) {
        return space - method.length();
      }
    }
    return letters.length() >= 3 ? start : -1;
  }

  /** Whether the range starts with a common method and a path, or with HTTP/2's preface. */
  static boolean isKnownRequest(byte[] bytes, int from, int to) {
    String start = new String(bytes, from, Math.min(to - from, 12), US_ASCII);
    return start.startsWith("PRI * HTTP/2")
        || METHODS.stream().anyMatch(method -> start.startsWith(method + " /"));
  }

  /** Whether the text starts a response or a request with a common method, as far as it goes. */
  public static boolean mayBeKnown(String text) {
    return Stream.concat(Stream.of("HTTP/1."), METHODS.stream().map(method -> method + " "))
        .anyMatch(start -> start.startsWith(text) || text.startsWith(start));
  }

  /** Where the bytes begin that may yet turn out to be a first line. */
  static int tail(byte[] bytes, int from, int to) {
    int start = to;
    while (start > from
        && to - start < LONGEST_TAIL
        && (bytes[start - 1] < 0 || bytes[start - 1] >= ' ')) {
      start--;
    }
    return start;
  }

  private static boolean isDigit(byte value) {
    return value >= '0' && value <= '9';
  }
}
