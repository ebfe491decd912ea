package dev.hrrs.telegram.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.TelegramLayout;
import java.util.Arrays;

/** Cuts a stream into telegrams. A stretch of bytes that holds none is one misfit. */
final class TelegramScanner implements TelegramLayout.Scanner {
  private static final byte[] NONE = new byte[0];

  private final Layout layout;
  private final TelegramLayout.Listener listener;
  private final TelegramMatcher matcher;

  /** The start of a telegram that has not ended yet. */
  private byte[] held = NONE;

  /** In the stream, of the first byte that is held or still to come. */
  private long offset;

  private boolean searching;
  private boolean ended;

  TelegramScanner(Layout layout, TelegramLayout.Listener listener) {
    this.layout = layout;
    this.listener = listener;
    matcher = new TelegramMatcher(layout);
  }

  @Override
  public boolean feed(byte[] bytes, int from, int to) {
    if (held.length == 0) {
      scan(bytes, from, to, false);
    } else {
      byte[] joined = Arrays.copyOf(held, held.length + to - from);
      System.arraycopy(bytes, from, joined, held.length, to - from);
      scan(joined, 0, joined.length, false);
    }
    return !ended;
  }

  @Override
  public void end() {
    scan(held, 0, held.length, true);
    ended = true;
  }

  @Override
  public int heldBytes() {
    return held.length;
  }

  private void scan(byte[] bytes, int from, int to, boolean last) {
    int at = from;
    while (at < to && !ended) {
      int used = next(bytes, at, to, last);
      if (used == 0) {
        break;
      }
      at += used;
      offset += used;
    }
    held = ended || at == to ? NONE : Arrays.copyOfRange(bytes, at, to);
  }

  /** How many bytes it has dealt with, or 0 if it needs more. */
  private int next(byte[] bytes, int from, int to, boolean last) {
    // One byte past the limit shows where a telegram of just that size ends.
    boolean beyond = to - from > layout.maxBytes();
    try {
      boolean whole =
          matcher.matches(bytes, from, beyond ? from + layout.maxBytes() + 1 : to, last && !beyond);
      if (whole && matcher.end() - from <= layout.maxBytes()) {
        searching = false;
        listener.onTelegram(bytes, from, matcher.end(), matcher.fields());
        return matcher.end() - from;
      }
      if (beyond) {
        misfit(
            from,
            "the telegram is longer than " + layout.maxBytes() + " bytes (--max-telegram-size)");
        // Text with no end would be searched again from each of its bytes.
        return layout.elements().get(0) instanceof Element.Value first
                && first.type() == ValueType.NSEP
            ? layout.maxBytes()
            : 1;
      }
      if (!last) {
        return 0;
      }
      misfit(from, "the bytes end before the telegram does");
    } catch (Misfit misfit) {
      misfit(from, Text.cause(misfit));
    }
    return 1;
  }

  private void misfit(int from, String why) {
    if (!searching) {
      listener.onMisfit(
          offset,
          matcher.valueName()
              + " at byte "
              + (offset + matcher.valueStart() - from)
              + ": "
              + why
              + (layout.resync() ? "" : "; what follows is not read without --resync"));
    }
    searching = true;
    ended = !layout.resync();
  }
}
