package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A name and its sign in free text. What stands around them tells where the value ends. */
final class Assignment {

  /** What may stand before a name that has its line to itself. */
  private static final Pattern LINE_START =
      Pattern.compile("([ \t]*+(?:- ++)*+)(?:export |set |[#*>] ?)?[\\[\"'$]{0,2}");

  private static final Pattern NEXT =
      Pattern.compile(
          "(?:[,;&] ?| )[\\[\"':]?[A-Za-z_][\\w.-]{0,60}+[\\]\"']? ?(?:=(?!=|\\s|$)|=> |: )|[,;]"
              + " ?[\"']?\\w{1,60}+[\"']?:|;[A-Za-z]{1,20} [A-Za-z]{1,20}=");
  private static final Pattern BLOCK_SCALAR =
      Pattern.compile("[|>][+\\d-]{0,2}[ \t]*+(?:#.*+)?\r?\n");

  /**
   * The anchors and tags of YAML, the types in PHP's dumps, and the prefixes of Python's strings.
   */
  private static final Pattern DECORATION =
      Pattern.compile(
          "(?:(?:&|!(?![A-Z]))[\\w!-]++ ++)++|\\s*+string\\(\\d++\\) |[bur](?=[\"'])|\\s++(?=\")");

  private static final Pattern DUMPED_ARRAY =
      Pattern.compile("(?:Array|\\w{1,60} Object)\r?\n[ \t]*+\\(");
  private static final Pattern BLOCK_START = Pattern.compile("(?:&\\w++ *+)?(?:# |\r?\n|$)");
  private static final Pattern REFERENCE =
      Pattern.compile(
          "(?:\\?|\\$\\d|[:*][a-zA-Z_]++|!(?:Ref|Sub|GetAtt) \\S++|\\$\\{\\{[^{}\n"
              + "]{1,200}+}})(?=[\\s,;)]|$)");
  private static final Pattern ITEM = Pattern.compile("\\s*+- ++");
  private static final Pattern KEY =
      Pattern.compile("\\s*+(?:- ++)*+[\\[\"']?[\\w. -]{1,100}+[\\]\"']? ?(?::\\s|=>)");
  private static final Pattern ESCAPED = Pattern.compile("\\\\(?:[:=!#\\\\ n]|u\\p{XDigit}{4}|$)");
  private static final int LONGEST_LINE_START = 200;

  private final String text;
  private final int nameStart;
  private final boolean colon;
  private final boolean yaml;
  private final boolean spaced;

  /** The name's indentation, or -1 if other text comes before it in its line. */
  private final int indentation;

  private final int start;

  /**
   * The quote that the whole assignment stands in, as in {@code - "A=b"}; otherwise a line break.
   */
  private final char enclosing;

  Assignment(String text, int nameStart, int sign, boolean yaml) {
    this.text = text;
    this.nameStart = nameStart;
    this.yaml = yaml;
    colon = text.charAt(sign) == ':';
    enclosing =
        nameStart > 0
                && ValueExtent.isQuote(text, nameStart - 1)
                && !ValueExtent.isQuote(text, sign - 1)
            ? text.charAt(nameStart - 1)
            : '\n';
    int line = nameStart;
    while (line > 0 && nameStart - line < LONGEST_LINE_START && text.charAt(line - 1) != '\n') {
      line--;
    }
    Matcher before = LINE_START.matcher(text).region(line, nameStart);
    indentation = before.matches() ? before.end(1) - line : -1;
    int at =
        sign
            + (text.startsWith("=>", sign)
                    || text.startsWith(":=", sign)
                    || text.startsWith("::", sign)
                ? 2
                : 1);
    spaced = text.startsWith(" ", at) || text.startsWith("\t", at);
    while (text.startsWith(" ", at) || text.startsWith("\t", at)) {
      at++;
    }
    Matcher decoration =
        DECORATION.matcher(text).region(at, Math.min(text.length(), at + LONGEST_LINE_START));
    boolean keyFollows =
        endsLine(at)
            && KEY.matcher(text)
                .region(at, Math.min(text.length(), at + LONGEST_LINE_START))
                .lookingAt();
    start =
        (colon || !text.startsWith("!", at)) && !keyFollows && decoration.lookingAt()
            ? decoration.end()
            : at;
  }

  int valueStart() {
    return start;
  }

  boolean isQuoted() {
    return ValueExtent.isQuote(text, start);
  }

  boolean startsWithBracket() {
    return text.startsWith("{", start) || text.startsWith("[", start);
  }

  /** Whether a variable, an alias or only a comment stands where the value would. */
  boolean isReference() {
    return REFERENCE.matcher(text).region(start, text.length()).lookingAt()
        || (yaml && text.startsWith("#", start));
  }

  /** Whether nothing but an anchor or a comment follows the sign in its line. */
  boolean opensBlock() {
    return BLOCK_START.matcher(text).region(start, text.length()).lookingAt();
  }

  /** The end of the keys or items that are nested under the name, or 0 if it has a plain value. */
  int blockEnd() {
    if (indentation < 0) {
      return 0;
    }
    Matcher array = DUMPED_ARRAY.matcher(text).region(start, text.length());
    if (array.lookingAt()) {
      return endOfDeeperLines(start);
    }
    if (!colon || !opensBlock()) {
      return 0;
    }
    int end = endOfDeeperLines(start);
    return KEY.matcher(text).region(lineEnd(start), Math.min(end + 1, text.length())).lookingAt()
            || ITEM.matcher(text).region(lineEnd(start), end).lookingAt()
        ? end
        : 0;
  }

  /** The items of a YAML list, if the block is one and they are plain values. */
  static List<ValueExtent> items(String text, int from, int to) {
    List<ValueExtent> items = new ArrayList<>();
    Matcher item = ITEM.matcher(text);
    for (int at = from; at < to; ) {
      if (!item.region(at, to).lookingAt() || KEY.matcher(text).region(at, to).lookingAt()) {
        return List.of();
      }
      int end = lineEnd(text, item.end());
      int comment = text.substring(item.end(), end).indexOf(" #");
      ValueExtent value =
          ValueExtent.isQuote(text, item.end())
              ? ValueExtent.ofQuoted(text, item.end())
              : new ValueExtent(
                  item.end(), comment < 0 ? end : item.end() + comment, Escaping.NONE);
      items.add(value);
      at = lineEnd(text, value.to());
    }
    return items;
  }

  /** Whether the value has escapes or folds that hide what it holds from a search of the text. */
  boolean isScalar() {
    return indentation >= 0
        && (yaml
            ? spaced
            : !colon && !isQuoted() && ESCAPED.matcher(text).region(start, lineEnd(start)).find());
  }

  ValueExtent value() {
    ValueExtent value = extent();
    boolean bare = !isQuoted() && value.from() == start;
    if (!yaml) {
      return bare && indentation >= 0 && isScalar()
          ? new ValueExtent(value.from(), value.to(), Escaping.BACKSLASH)
          : value;
    }
    Spelling spelling = text.startsWith("'", start) ? TokenEscape.doubled('\'') : value.spelling();
    boolean folded = (bare || isQuoted()) && lineEnd(value.from()) < value.to();
    return new ValueExtent(
        value.from(), value.to(), folded ? new FoldedScalar(spelling) : spelling);
  }

  private ValueExtent extent() {
    if (yaml && text.startsWith("'", start)) {
      return new ValueExtent(
          start + 1,
          DelimitedReader.closingQuote(text, '\'', start + 1, text.length()),
          Escaping.NONE);
    }
    if (isQuoted()) {
      // In "…?token=" + t, the quote ends a string.
      ValueExtent quoted = ValueExtent.ofQuoted(text, start);
      boolean joins =
          !spaced
              && !colon
              && text.substring(quoted.from(), quoted.to())
                  .matches("(?s) ?[+.,;)>].*[+.(,] ?|\\s*+[+,;)>].{0,200}");
      return joins && indentation < 0 ? bare(start, start) : quoted;
    }
    if (text.startsWith("\\\"", start)) {
      int end = text.indexOf("\\\"", start + 2);
      return new ValueExtent(start + 2, end < 0 ? text.length() : end, Escaping.JSON);
    }
    if (indentation >= 0 && colon) {
      Matcher scalar = BLOCK_SCALAR.matcher(text).region(start, text.length());
      if (scalar.lookingAt()) {
        return bare(scalar.end(), Math.max(scalar.end(), endOfDeeperLines(start)));
      }
      int end = endOfDeeperLines(start);
      if (end > lineEnd(start) && !KEY.matcher(text).region(lineEnd(start), end).lookingAt()) {
        return bare(start, end);
      }
    }
    return bare(start, bareEnd());
  }

  private int bareEnd() {
    boolean ownLine = indentation >= 0;
    // As in a line of a log, or a command.
    boolean word =
        !ownLine
            && !spaced
            && text.charAt(nameStart - 1) == ' '
            && (nameStart < 2 || ",;".indexOf(text.charAt(nameStart - 2)) < 0);
    boolean escaped = ownLine && isScalar();
    // A file of settings has one to a line, and a connection string has all in one.
    String separators = ownLine && text.indexOf('\n') >= 0 ? " " : ",;& ";
    Matcher next = NEXT.matcher(text);
    int depth = 0;
    int end = start;
    for (; end < text.length(); end++) {
      char c = text.charAt(end);
      if (c == '\\' && ownLine && endsLine(end + 1)) {
        end = Math.min(text.length() - 1, end + (text.startsWith("\r\n", end + 1) ? 2 : 1));
        continue;
      }
      depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
      boolean atBreak =
          end + 1 == text.length()
              || text.charAt(end + 1) <= ' '
              || ",;)]}>".indexOf(text.charAt(end + 1)) >= 0;
      if (c == '\n'
          || c == '\r'
          || (word && c <= ' ')
          || (yaml && (text.startsWith(" #", end) || (!ownLine && c == ',' && depth == 0)))
          || (atBreak && c == enclosing && text.charAt(end - 1) != '\\')
          || (!ownLine && atBreak && (depth < 0 || (depth == 0 && (c == '"' || c == '\''))))
          || (!ownLine && text.startsWith("</", end))
          || (!(ownLine && (spaced || escaped))
              && depth <= 0
              && separators.indexOf(c) >= 0
              && next.region(end, text.length()).lookingAt())) {
        break;
      }
    }
    return end > start + 1 && !yaml && !escaped && ",;".indexOf(text.charAt(end - 1)) >= 0
        ? end - 1
        : end;
  }

  private ValueExtent bare(int from, int to) {
    int first = from;
    int last = to;
    while (first < last && text.charAt(first) <= ' ') {
      first++;
    }
    while (first < last && text.charAt(last - 1) <= ' ') {
      last--;
    }
    return new ValueExtent(first, last, Escaping.NONE);
  }

  /** The end of the last line that is indented further than the name, or is an item under it. */
  private int endOfDeeperLines(int from) {
    int end = lineEnd(from);
    boolean list = opensBlock();
    for (int line = end; (line = text.indexOf('\n', line) + 1) > 0; ) {
      int first = line;
      while (text.startsWith(" ", first) || text.startsWith("\t", first)) {
        first++;
      }
      if (!endsLine(first)) {
        if (first - line < indentation + (list && text.startsWith("- ", first) ? 0 : 1)) {
          break;
        }
        end = lineEnd(first);
      }
    }
    return end;
  }

  private boolean endsLine(int at) {
    return at >= text.length() || text.charAt(at) == '\n' || text.charAt(at) == '\r';
  }

  private int lineEnd(int from) {
    return lineEnd(text, from);
  }

  private static int lineEnd(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
      end++;
    }
    return end;
  }
}
