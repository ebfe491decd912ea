package dev.hrrs.telegram.internal;

import dev.hrrs.streams.spi.TelegramLayout;
import java.util.List;

/** Reads the value of {@code --telegram}. */
public final class Telegrams implements TelegramLayout.Parser {
  /** For {@link java.util.ServiceLoader}. */
  public Telegrams() {}

  @Override
  public TelegramLayout parse(String layout, boolean resync, int maxBytes) {
    LayoutText text = new LayoutText(layout);
    LayoutParser parser = new LayoutParser(text);
    List<Element> elements = parser.parse();
    LayoutCheck.check(elements, text);
    return new Layout(elements, parser.values(), resync, maxBytes);
  }
}
