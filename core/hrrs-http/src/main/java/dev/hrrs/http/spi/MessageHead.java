package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.streams.spi.RecentHeaders;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.hc.core5.http.impl.EnglishReasonPhraseCatalog;
import org.jspecify.annotations.Nullable;

/**
 * The first line and the headers of a request or a response.
 *
 * @param method empty for a response
 * @param status 0 for a request
 * @param reason the phrase after a response's status; may be empty
 */
public record MessageHead(
    String method, String target, int status, String reason, String protocol, Headers headers) {
  /** Names recur in nearly every message. Strings are immutable, so threads may race for a slot. */
  private static final @Nullable String[] RECENT = new String[1024];

  private static final RecentHeaders RECENT_FIELDS = new RecentHeaders();
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  public MessageHead(String method, String target, int status, String protocol, Headers headers) {
    this(method, target, status, "", protocol, headers);
  }

  /** The usual phrase for a status, or an empty one. */
  public static String reasonFor(int status) {
    return status < 100 || status > 599
        ? ""
        : Objects.requireNonNullElse(
            EnglishReasonPhraseCatalog.INSTANCE.getReason(status, Locale.ROOT), "");
  }

  /** The text of a target that has one char for each byte. */
  public static String targetText(String octets) {
    byte[] bytes = octets.getBytes(ISO_8859_1);
    return target(bytes, 0, bytes.length);
  }

  public MessageHead withHeaders(Headers changed) {
    return new MessageHead(method, target, status, reason, protocol, changed);
  }

  /**
   * Reads a head that may end its lines in any way, or returns null if it does not start like one.
   * HttpCore's parsers cannot be asked that without an exception, and a capture asks it of every
   * stretch of unknown bytes.
   */
  public static @Nullable MessageHead parse(byte[] bytes, int from, int to) {
    int lineEnd = indexOf(bytes, '\n', from, to);
    int end = trimEnd(bytes, from, lineEnd);
    int first = indexOf(bytes, ' ', from, end);
    if (isVersion(bytes, from, first)) {
      int status = 0;
      for (int i = first + 1; i < first + 4; i++) {
        if (i >= end || bytes[i] < '0' || bytes[i] > '9') {
          return null;
        }
        status = 10 * status + bytes[i] - '0';
      }
      if (first + 4 < end && bytes[first + 4] >= '0' && bytes[first + 4] <= '9') {
        return null;
      }
      return new MessageHead(
          "",
          "",
          status,
          common(bytes, Math.min(first + 5, end), end),
          common(bytes, from, first),
          fields(bytes, lineEnd + 1, to));
    }
    int version = end - 8;
    if (version < first + 3 || bytes[version - 1] != ' ' || !isVersion(bytes, version, end)) {
      return null;
    }
    String method = common(bytes, from, first);
    String target = target(bytes, first + 1, version - 1);
    return HttpSyntax.isToken(method) && !target.isEmpty()
        ? new MessageHead(
            method, target, 0, common(bytes, version, end), fields(bytes, lineEnd + 1, to))
        : null;
  }

  /** The bytes of its headers as HTTP/1 spells them. */
  public long fieldBytes() {
    long bytes = 0;
    for (int i = 0; i < headers.size(); i++) {
      bytes += headers.get(i).name().length() + headers.get(i).value().length() + 4;
    }
    return bytes;
  }

  public boolean isRequest() {
    return !method.isEmpty();
  }

  public boolean isChunked() {
    String coding = headers.first("Transfer-Encoding");
    return coding != null
        && String.join(",", headers.all("Transfer-Encoding"))
            .toLowerCase(Locale.ROOT)
            .strip()
            .endsWith("chunked");
  }

  /** Where the empty line after a head ends, or -1 if the range has none. */
  public static int end(byte[] bytes, int from, int to) {
    for (int i = indexOf(bytes, '\n', from, to); i < to; i = indexOf(bytes, '\n', i + 1, to)) {
      int next = i + 1;
      while (next < to && bytes[next] == '\r') {
        next++;
      }
      if (next < to && bytes[next] == '\n') {
        return next + 1;
      }
    }
    return -1;
  }

  private static boolean isVersion(byte[] bytes, int from, int to) {
    return to - from == 8
        && bytes[from] == 'H'
        && bytes[from + 1] == 'T'
        && bytes[from + 2] == 'T'
        && bytes[from + 3] == 'P'
        && bytes[from + 4] == '/'
        && bytes[from + 6] == '.';
  }

  /** A byte that is not UTF-8 is escaped, which is the nearest that text can come to it. */
  private static String target(byte[] bytes, int from, int to) {
    String text = new String(bytes, from, to - from, UTF_8).strip();
    if (text.indexOf('\uFFFD') < 0) {
      return text;
    }
    StringBuilder escaped = new StringBuilder();
    for (int i = from; i < to; i++) {
      escaped.append(
          bytes[i] < 0
              ? "%" + HexFormat.of().withUpperCase().toHexDigits(bytes[i])
              : String.valueOf((char) bytes[i]));
    }
    return escaped.toString().strip();
  }

  /** Reads header lines, and passes over any without a colon. */
  public static Headers fields(byte[] bytes, int from, int to) {
    List<Header> fields = new ArrayList<>();
    for (int start = from, lineEnd; start < to; start = lineEnd + 1) {
      lineEnd = indexOf(bytes, '\n', start, to);
      int end = trimEnd(bytes, start, lineEnd);
      if (start < end && (bytes[start] == ' ' || bytes[start] == '\t') && !fields.isEmpty()) {
        Header folded = fields.remove(fields.size() - 1);
        fields.add(
            new Header(folded.name(), (folded.value() + " " + value(bytes, start, end)).strip()));
      } else if (start < end) {
        Header field = field(bytes, start, end);
        if (field != null) {
          fields.add(field);
        }
      }
    }
    return Headers.of(fields);
  }

  private static @Nullable Header field(byte[] bytes, int from, int to) {
    int hash = RecentHeaders.hash(bytes, from, to);
    Header known = RECENT_FIELDS.find(hash, bytes, from, to);
    if (known != null) {
      return known;
    }
    int colon = indexOf(bytes, ':', from, to);
    return colon == from || colon == to
        ? null
        : RECENT_FIELDS.offer(
            hash,
            bytes,
            from,
            to,
            new Header(
                common(bytes, from, trimEnd(bytes, from, colon)), value(bytes, colon + 1, to)));
  }

  private static String value(byte[] bytes, int from, int to) {
    int start = from;
    while (start < to && (bytes[start] == ' ' || bytes[start] == '\t')) {
      start++;
    }
    return new String(bytes, start, to - start, ISO_8859_1);
  }

  private static String common(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length == 0 || length > 40) {
      return new String(bytes, from, length, ISO_8859_1);
    }
    int slot =
        (length * 961 + bytes[from] * 31 + bytes[to - 1] * 7 + bytes[from + length / 2])
            & (RECENT.length - 1);
    String known = RECENT[slot];
    boolean same = known != null && known.length() == length;
    for (int i = 0; known != null && same && i < length; i++) {
      same = known.charAt(i) == (bytes[from + i] & 0xff);
    }
    if (known == null || !same) {
      known = new String(bytes, from, length, ISO_8859_1);
      RECENT[slot] = known;
    }
    return known;
  }

  private static int trimEnd(byte[] bytes, int from, int to) {
    int end = to;
    while (end > from
        && (bytes[end - 1] == '\r' || bytes[end - 1] == ' ' || bytes[end - 1] == '\t')) {
      end--;
    }
    return end;
  }

  /** The end of the range, if it does not hold the byte. */
  public static int indexOf(byte[] bytes, char wanted, int from, int to) {
    int i = from;
    // Eight at a time: a byte of the word is 0 where it was the wanted one.
    for (long pattern = 0x0101010101010101L * wanted; i + Long.BYTES <= to; i += Long.BYTES) {
      long word = (long) LONGS.get(bytes, i) ^ pattern;
      long zeros = (word - 0x0101010101010101L) & ~word & 0x8080808080808080L;
      if (zeros != 0) {
        return i + (Long.numberOfTrailingZeros(zeros) >>> 3);
      }
    }
    while (i < to && bytes[i] != wanted) {
      i++;
    }
    return i;
  }
}
