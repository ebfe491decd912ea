package dev.hrrs.diff.internal.parts;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a text that has no other structure into lines, and a very long line into pieces. */
final class TextParts {

  static final int LONGEST_LINE = 4000;

  /** They depend on the content alone, so that an insertion shifts no later piece. */
  private static final Pattern PIECE_END =
      Pattern.compile(
          "(?=[<};.])(?:</[\\w:-]++>\\s*+</[\\w:-]++>|</(?:li|p|div|tr|option)>|(?=<(?:li|p|div|tr|option)["
              + " >])|},|;(?<!&\\w{1,8};)|\\. )");

  private TextParts() {}

  /** Each piece is named by the number of its line. */
  static Part lines(String text, boolean cut) {
    List<Part> pieces = new ArrayList<>();
    int number = 0;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      String line = lines.next();
      String name = Integer.toString(++number);
      int start = 0;
      for (Matcher end = PIECE_END.matcher(line);
          line.length() > LONGEST_LINE && end.find();
          start = end.end()) {
        if (end.end() > start) {
          add(pieces, name, line.substring(start, end.end()));
        }
      }
      if (start == 0 || start < line.length()) {
        add(pieces, name, line.substring(start));
      }
    }
    if (cut && !pieces.isEmpty()) {
      pieces.get(pieces.size() - 1).leftOpen(true);
    }
    String ends =
        (text.contains("\r\n") ? "CR LF" : "LF")
            + (text.endsWith("\n") ? ", also after the last line" : "");
    return new Part(
            Part.LINES,
            "",
            "",
            cut ? List.of() : List.of(Part.leaf("line ends", "ends", ends)),
            pieces)
        .leftOpen(cut);
  }

  private static void add(List<Part> pieces, String name, String text) {
    if (pieces.size() >= TooLargeException.MAX_PARTS) {
      throw new TooLargeException();
    }
    pieces.add(Part.leaf(Part.TEXT, name, text));
  }
}
