package dev.hrrs.diff.internal.parts;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * The first JSON answer to a request. The other instances' answers are mostly the same text, so the
 * objects and arrays that they share with it need no second reading.
 */
final class JsonTemplate {
  /** Its tree stays in memory until the next request. */
  static final int LONGEST = 256 << 10;

  /** Where an object or an array stands. */
  record Span(int from, int to, int depth, Part part) {}

  /** Where an empty array stands for a span of the template. */
  record Gap(int offset, Span span) {}

  /** A text without what it shares with the template. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Remainder(char[] text, Deque<Gap> gaps) {}

  private final char[] text;
  private final List<Span> spans;

  JsonTemplate(char[] text, List<Span> spans) {
    this.text = text;
    this.spans = spans;
    spans.sort(Comparator.comparingInt(Span::from));
  }

  /** A gap may fall inside a string, which only reading the remainder shows. */
  Remainder subtractFrom(char[] other) {
    StringBuilder rest = new StringBuilder();
    Deque<Gap> gaps = new ArrayDeque<>();
    int copied = 0;
    int shift = 0;
    for (Span span : spans) {
      if (span.from() + shift < copied) {
        continue;
      }
      // After a value of another length, what follows is found from the end.
      int by = standsIn(other, span, shift) ? shift : other.length - text.length;
      if (span.from() + by >= copied && standsIn(other, span, by)) {
        gaps.add(new Gap(rest.append(other, copied, span.from() + by - copied).length(), span));
        rest.append("[]");
        copied = span.to() + by;
        shift = by;
      }
    }
    return new Remainder(
        rest.append(other, copied, other.length - copied).toString().toCharArray(), gaps);
  }

  private boolean standsIn(char[] other, Span span, int shift) {
    return span.to() + shift <= other.length
        && Arrays.equals(
            text, span.from(), span.to(), other, span.from() + shift, span.to() + shift);
  }
}
