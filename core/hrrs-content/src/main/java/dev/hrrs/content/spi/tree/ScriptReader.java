package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.regex.Pattern;

/**
 * Reads the literals of JSON, JavaScript and GraphQL, with the objects, arrays and calls around
 * them. It needs no grammar, so it also reads what is cut or malformed.
 */
final class ScriptReader {
  private static final Pattern NUMBER = Pattern.compile("-?(?:0|[1-9]\\d*)(?:\\.\\d+)?|true|false");

  /** A literal without quotes gets them when its new text needs them. */
  static final Spelling BARE =
      new Spelling() {
        @Override
        public String decode(String raw) {
          return raw;
        }

        @Override
        public String respell(String raw, String decoded, String edited) {
          return edited.equals(raw) || NUMBER.matcher(edited).matches()
              ? edited
              : '"' + Escaping.JSON.encode(edited) + '"';
        }
      };

  private final TreeBuilder tree;
  private final String text;
  private final ContentNode holder;
  private int at;
  private int tooDeep;

  /** The key or variable that the next value is for. */
  private String assignedTo = "";

  private String lastIdentifier = "";

  /** A call's argument is often named by the one before it, as in {@code set("token", "…")}. */
  private String lastArgument = "";

  private ScriptReader(TreeBuilder tree, String text) {
    this.tree = tree;
    this.text = text;
    this.holder = tree.current();
  }

  static void read(TreeBuilder tree, String text) {
    if (tree.isRewriting()) {
      LiteralReader.readScript(tree, text);
      return;
    }
    for (ScriptReader reader = new ScriptReader(tree, text); reader.at < text.length(); ) {
      reader.readToken();
    }
  }

  private void readToken() {
    char c = text.charAt(at);
    switch (c) {
      case '"', '\'', '`' -> readString(c);
      case '{' -> open(ContentNode.Kind.OBJECT);
      case '[' -> open(ContentNode.Kind.ARRAY);
      case '(' -> open(ContentNode.Kind.CALL);
      case '}', ']', ')' -> close();
      case ',', ';' -> {
        closeEntry();
        assignedTo = "";
        lastIdentifier = "";
        at++;
      }
      case '/' -> skipComment();
      case '\\' -> at += 2;
      default -> {
        if (isWordPart(c) || (c == '-' && isDigitAt(at + 1))) {
          readWord();
        } else {
          at++;
        }
      }
    }
  }

  private void skipComment() {
    String end = text.startsWith("//", at) ? "\n" : text.startsWith("/*", at) ? "*/" : "";
    int found = end.isEmpty() ? at + 1 : text.indexOf(end, at + 2);
    at = found < 0 ? text.length() : found + end.length();
  }

  private void readString(char quote) {
    int start = at + 1;
    int end = start;
    while (end < text.length() && text.charAt(end) != quote) {
      if (text.charAt(end) == '\n' && quote != '`') {
        // It was no string: perhaps a quote in a regex.
        at = end;
        return;
      }
      end += text.charAt(end) == '\\' ? 2 : 1;
    }
    at = end + 1;
    if (end < text.length()) {
      if (tree.current().kind() == ContentNode.Kind.OBJECT
          && assignedTo.isEmpty()
          && skipSign(':')) {
        readKey(start, end);
      } else {
        addValue(start, end, Escaping.JSON, ReaderSelection::readValue);
      }
    }
  }

  private void readWord() {
    int start = at;
    boolean number = text.charAt(at) == '-' || isDigitAt(at);
    do {
      at++;
    } while (at < text.length()
        && (isWordPart(text.charAt(at))
            || (number && "+-.".indexOf(text.charAt(at)) >= 0 && isDigitAt(at + 1))));
    int end = at;
    String word = text.substring(start, end);
    if (!(number && !assignedTo.isEmpty()) && (skipSign(':') || skipSign('='))) {
      readKey(start, end);
    } else if (number || word.equals("true") || word.equals("false") || word.equals("null")) {
      addValue(start, end, BARE, TreeBuilder.Layer.NONE);
    } else {
      lastIdentifier = word;
    }
  }

  private boolean skipSign(char sign) {
    int next = at;
    while (next < text.length() && text.charAt(next) <= ' ') {
      next++;
    }
    boolean found =
        next < text.length()
            && text.charAt(next) == sign
            && !text.startsWith("==", next)
            && !text.startsWith("=>", next);
    at = found ? next + 1 : at;
    return found;
  }

  private void readKey(int start, int end) {
    String key = Escaping.JSON.decode(text.substring(start, end));
    ContentNode object = tree.current();
    if (object.kind() == ContentNode.Kind.OBJECT
        && (ValueShapes.isNumber(key) || ValueShapes.isRandom(key))
        && tree.open(ContentNode.Kind.ENTRY, object.name(), true)) {
      tree.addText(
          ContentNode.Kind.KEY,
          object.name(),
          text,
          start,
          end,
          Escaping.JSON,
          TreeBuilder.Layer.NONE);
    } else {
      assignedTo = key;
    }
    lastIdentifier = "";
  }

  private void addValue(int start, int end, Spelling spelling, TreeBuilder.Layer layer) {
    tree.addText(ContentNode.Kind.VALUE, takeName(), text, start, end, spelling, layer);
    boolean names = tree.current().kind() == ContentNode.Kind.CALL && end - start <= 64;
    lastArgument = names ? text.substring(start, end) : "";
    lastArgument = ValueShapes.isVariable(lastArgument) ? "" : lastArgument;
  }

  private String takeName() {
    ContentNode around = tree.current();
    String name = assignedTo;
    if (name.isEmpty() && around.kind() != ContentNode.Kind.OBJECT) {
      name =
          around.kind() == ContentNode.Kind.CALL && !lastArgument.isEmpty()
              ? lastArgument
              : around.name();
    }
    assignedTo = "";
    lastIdentifier = "";
    return around.equals(holder) && name.equals("script") ? "" : name;
  }

  private void open(ContentNode.Kind kind) {
    String called = assignedTo.isEmpty() ? lastIdentifier : "";
    String name = takeName();
    tooDeep += tree.open(kind, called.isEmpty() ? name : called, false) ? 0 : 1;
    lastArgument = "";
    at++;
  }

  private void close() {
    closeEntry();
    if (tooDeep > 0) {
      tooDeep--;
    } else if (!tree.current().equals(holder)) {
      tree.close();
    }
    assignedTo = "";
    lastIdentifier = "";
    lastArgument = "";
    at++;
  }

  private void closeEntry() {
    if (tooDeep == 0 && tree.current().kind() == ContentNode.Kind.ENTRY) {
      tree.close();
    }
  }

  private boolean isDigitAt(int position) {
    return position < text.length() && ValueShapes.isDigit(text.charAt(position));
  }

  private static boolean isWordPart(char c) {
    return c == '_' || c == '$' || Character.isLetterOrDigit(c);
  }
}
