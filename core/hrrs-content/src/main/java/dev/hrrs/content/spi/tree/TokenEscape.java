package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Spelling;

/** A text in which one token must be written in a longer way, as a quote must in CSV. */
record TokenEscape(String token, String written) implements Spelling {
  static final TokenEscape CDATA = new TokenEscape("]]>", "]]]]><![CDATA[>");

  static TokenEscape doubled(char quote) {
    return new TokenEscape(String.valueOf(quote), String.valueOf(quote).repeat(2));
  }

  @Override
  public String decode(String raw) {
    return raw.replace(written, token);
  }

  @Override
  public String respell(String raw, String decoded, String edited) {
    return edited.replace(token, written);
  }
}
