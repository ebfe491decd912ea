package dev.hrrs.net.spi.message;

import java.util.Arrays;

/** Ends each message after a sequence of bytes. */
final class DelimiterCutter implements Framing.Cutter {
  private final byte[] delimiter;
  private int matched;

  DelimiterCutter(byte[] delimiter) {
    this.delimiter = delimiter;
  }

  @Override
  public int endIn(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      matched = matchedAfter(bytes[at]);
      if (matched == delimiter.length) {
        matched = 0;
        return at + 1;
      }
    }
    return -1;
  }

  /** A match that fails may have held the start of another, as {@code aab} does for {@code ab}. */
  private int matchedAfter(byte next) {
    for (int kept = matched; kept >= 0; kept--) {
      if (delimiter[kept] == next
          && Arrays.equals(delimiter, 0, kept, delimiter, matched - kept, matched)) {
        return kept + 1;
      }
    }
    return 0;
  }
}
