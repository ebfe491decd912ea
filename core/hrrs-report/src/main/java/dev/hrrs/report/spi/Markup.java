package dev.hrrs.report.spi;

/** Keeps text as text in XML and HTML, in content and in quoted attributes alike. */
public final class Markup {
  private Markup() {}

  public static StringBuilder escape(String text, StringBuilder out) {
    int plain = 0;
    while (plain < text.length() && isPlain(text.charAt(plain))) {
      plain++;
    }
    if (plain == text.length()) {
      return out.append(text);
    }
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (c) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '"' -> out.append("&quot;");
        case '\'', '\t', '\n', '\r' -> out.append("&#").append(c).append(';');
        // XML 1.0 has no way at all to spell these.
        default ->
            out.appendCodePoint(
                c < ' ' || (c >= 0xd800 && c <= 0xdfff) || c == 0xfffe || c == 0xffff ? 0xfffd : c);
      }
    }
    return out;
  }

  private static boolean isPlain(char c) {
    return c > '\'' && c < 0x7f && c != '<' && c != '>';
  }
}
