package dev.hrrs.content.spi.coding;

import java.util.List;

/** How a value is written in the text that holds it. */
public interface Spelling {
  String decode(String raw);

  /** Writes {@code edited} in the place of {@code raw}, which stood for {@code decoded}. */
  String respell(String raw, String decoded, String edited);

  /** Turns edits of {@code decoded} into edits of {@code raw}. */
  default List<Edit> respell(String raw, String decoded, List<Edit> edits) {
    return List.of(new Edit(0, raw.length(), respell(raw, decoded, Edit.apply(decoded, edits))));
  }
}
