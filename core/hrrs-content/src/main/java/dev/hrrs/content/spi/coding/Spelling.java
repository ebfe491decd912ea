package dev.hrrs.content.spi.coding;

/** How a value is written in the text that holds it. */
public interface Spelling {
  String decode(String raw);

  /** Writes {@code edited} in the place of {@code raw}, which stood for {@code decoded}. */
  String respell(String raw, String decoded, String edited);
}
