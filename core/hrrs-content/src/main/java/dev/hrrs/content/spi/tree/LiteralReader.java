package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the literals of JSON, JavaScript and GraphQL for rewriting. A literal has a name only if it
 * is all that the name is given, so no code is ever taken for a value.
 */
final class LiteralReader {
  private static final Pattern LABEL_AFTER =
      Pattern.compile(
          "[^{}]{0,100}?,\\s*+[\"']?(?i:name|key|type|path)[\"']?\\s*+:\\s*+[\"']([^\"']{1,100})[\"']");

  /** What these are given is what they give. */
  private static final Set<String> DECODERS =
      Set.of("atob", "decodeURIComponent", "encodeURIComponent", "unescape", "String", "parse");

  private static final Set<String> KEYWORDS = Set.of("true", "false", "null");

  private final TreeBuilder tree;
  private final String text;
  private final boolean graphql;
  private final ScriptLexer lexer;
  private final ContentNode holder;
  private int tooDeep;

  /** Whether it has shown itself to be more than JSON. */
  private boolean code;

  /** The key or variable that the next literal is for, and the kind of node that it gets. */
  private String name = "";

  private ContentNode.Kind kind = ContentNode.Kind.VALUE;

  /** The name before an expression, which still names its default, as in {@code a = b || "c"}. */
  private String pending = "";

  private String word = "";
  private char previous = ',';

  /** The variable before a colon, which a type and then a value may follow. */
  private String annotated = "";

  private boolean decoding;
  private boolean json;

  private LiteralReader(TreeBuilder tree, String text, boolean graphql) {
    this.tree = tree;
    this.text = text;
    this.graphql = graphql;
    this.lexer = new ScriptLexer(text, graphql);
    this.holder = tree.current();
  }

  static void readScript(TreeBuilder tree, String text) {
    new LiteralReader(tree, text, false).read();
  }

  /** For a text that is JSON, or is meant to be. */
  static void readJson(TreeBuilder tree, String text) {
    LiteralReader reader = new LiteralReader(tree, text, false);
    reader.json = true;
    reader.read();
  }

  static void readGraphql(TreeBuilder tree, String text) {
    new LiteralReader(tree, text, true).read();
  }

  private void read() {
    tree.markExact(!json);
    for (ScriptLexer.Token token; (token = lexer.next()) != ScriptLexer.Token.END; ) {
      int start = lexer.start();
      int end = lexer.end();
      switch (token) {
        case COMMENT -> add(ContentNode.Kind.COMMENT, "", start, end, Escaping.NONE);
        case SIGN -> readSign(text.charAt(start));
        case WORD -> readWord(start, end);
        case STRING, NUMBER -> readLiteral(token == ScriptLexer.Token.STRING, start, end);
        default -> endOperand();
      }
    }
  }

  private boolean isKey() {
    return lexer.peek() == ':'
        && (graphql || previous == ',' || previous == '{' || previous == '(');
  }

  private void readWord(int start, int end) {
    word = text.substring(start, end);
    code |= !json && !KEYWORDS.contains(word);
    if (isKey()) {
      assign(word, graphql ? ContentNode.Kind.VALUE : ContentNode.Kind.LITERAL);
      lexer.next();
      return;
    }
    if (json && !name.isEmpty() && !KEYWORDS.contains(word)) {
      readLiteral(false, start, end);
      return;
    }
    if (graphql && word.startsWith("$") && !name.isEmpty()) {
      tree.addText(
          ContentNode.Kind.VARIABLE,
          name,
          text,
          start + 1,
          end,
          Escaping.NONE,
          TreeBuilder.Layer.NONE);
    }
    if (tree.current().kind() == ContentNode.Kind.ARRAY && (previous == '[' || previous == ',')) {
      // It takes a place in the array, as true and null do.
      tree.current().children++;
    }
    endOperand();
    previous = 'a';
  }

  private void assign(String to, ContentNode.Kind literal) {
    name = to;
    pending = to;
    kind = literal;
    previous = ':';
  }

  private void endOperand() {
    name = "";
    previous = '0';
  }

  private void readLiteral(boolean string, int start, int end) {
    Spelling spelling =
        !string ? ScriptReader.BARE : lexer.isBlockString() ? Escaping.NONE : Escaping.JSON;
    if (!graphql && isKey()) {
      String key = spelling.decode(text.substring(start, end));
      if (key.length() != end - start
          || key.indexOf('=') >= 0
          || key.indexOf('/') >= 0
          || key.indexOf('%') >= 0) {
        add(ContentNode.Kind.KEY, "", start, end, spelling);
      }
      assign(key, ContentNode.Kind.VALUE);
      lexer.next();
      return;
    }
    ContentNode around = tree.current();
    boolean member = !name.isEmpty();
    boolean item = !member && around.kind() == ContentNode.Kind.ARRAY;
    boolean argument =
        !member && around.kind() == ContentNode.Kind.CALL && (previous == '(' || previous == ',');
    String own = member ? name : item ? around.name() : "";
    own = argument ? (around.label.isEmpty() ? around.name() : around.label) : own;
    boolean joined = lexer.peek() == '+' || previous == '+' || text.startsWith("${", end);
    boolean entry = openEntry();
    if (json && !entry && TextLayers.isInert(text, start, end) && tree.ignores(own)) {
      // Most values are such, and are searched with the text around them.
      around.children++;
    } else {
      add(
          !code
              ? ContentNode.Kind.VALUE
              : joined || (argument && !decoding) || own.isEmpty()
                  ? ContentNode.Kind.OPERAND
                  : kind,
          own,
          start,
          end,
          spelling);
    }
    tree.closeUpTo(around);
    boolean names = string && end - start <= 100;
    word = names && lexer.peek() == ']' ? text.substring(start, end) : "";
    if (names && (member ? FieldName.isLabel(name) : (argument || item) && previous != ',')) {
      String label = Escaping.JSON.decode(text.substring(start, end));
      around.label = member && tree.wants(around.label) ? around.label : label;
    }
    endOperand();
  }

  /**
   * A pair's value is named by its label: in an object, or as the last of two items in an array.
   */
  private boolean openEntry() {
    ContentNode around = tree.current();
    if (around.kind() == ContentNode.Kind.ARRAY) {
      return !around.label.isEmpty()
          && around.children == 1
          && lexer.peek() == ']'
          && tree.wants(around.label)
          && tree.open(ContentNode.Kind.CAPTIONED, around.label, false);
    }
    if (around.kind() != ContentNode.Kind.OBJECT || !FieldName.isLabelled(name)) {
      return false;
    }
    if (tree.wants(around.label)) {
      return tree.open(ContentNode.Kind.ENTRY, around.label, false);
    }
    Matcher later = LABEL_AFTER.matcher(text).region(lexer.position(), text.length());
    return later.lookingAt()
        && tree.wants(later.group(1))
        && tree.open(ContentNode.Kind.ENTRY, later.group(1), false);
  }

  private void add(ContentNode.Kind added, String as, int start, int end, Spelling spelling) {
    tree.addText(
        added,
        as,
        text,
        start,
        end,
        spelling,
        spelling instanceof Escaping ? TextLayers::read : TreeBuilder.Layer.NONE);
  }

  private void readSign(char sign) {
    String typed = annotated;
    annotated = sign == ':' && previous == 'a' ? word : "";
    switch (sign) {
      case '{' -> open(ContentNode.Kind.OBJECT);
      case '[' -> open(ContentNode.Kind.ARRAY);
      case '(' -> open(ContentNode.Kind.CALL);
      case '}', ']', ')' -> close();
      case '=' -> {
        word = tree.wants(typed) ? typed : word;
        readEquals();
        return;
      }
      case '+' -> name = previous == '0' ? pending : "";
      case '|', '?' -> name = previous == sign ? pending : "";
      case ',', ';' -> {
        name = "";
        pending = "";
      }
      case '!' -> {
        // A type of GraphQL, or a comparison, goes on.
        if (graphql || lexer.peek() == '=') {
          previous = graphql ? previous : '!';
          return;
        }
        name = "";
      }
      default -> name = "";
    }
    word = sign == ']' ? word : "";
    previous = sign;
  }

  private void readEquals() {
    if (graphql) {
      assign(pending, ContentNode.Kind.VALUE);
    } else if (lexer.peek() == '>') {
      endOperand();
    } else {
      boolean compares = previous == '!' || lexer.peek() == '=';
      while (lexer.peek() == '=') {
        lexer.next();
      }
      assign(word, compares ? ContentNode.Kind.OPERAND : ContentNode.Kind.LITERAL);
      pending = compares ? "" : pending;
    }
  }

  private void open(ContentNode.Kind opened) {
    ContentNode around = tree.current();
    String own = name.isEmpty() && around.kind() == ContentNode.Kind.ARRAY ? around.name() : name;
    if (opened == ContentNode.Kind.CALL) {
      own = graphql || previous != 'a' ? "" : DECODERS.contains(word) ? pending : word;
    }
    boolean entry =
        opened != ContentNode.Kind.CALL && around.kind() == ContentNode.Kind.OBJECT && openEntry();
    ContentNode outer = around.parent();
    own =
        around.equals(holder)
                && own.isEmpty()
                && outer != null
                && outer.kind() == ContentNode.Kind.ENTRY
            ? outer.name()
            : own;
    decoding = opened == ContentNode.Kind.CALL && DECODERS.contains(word);
    if (!tree.open(opened, own, false)) {
      tooDeep++;
      tree.closeUpTo(entry ? around : tree.current());
    }
    name = "";
    pending = "";
  }

  private void close() {
    if (tooDeep > 0) {
      tooDeep--;
    } else if (!tree.current().equals(holder)) {
      tree.close();
      if (!tree.current().equals(holder) && tree.current().kind() == ContentNode.Kind.ENTRY) {
        tree.close();
      }
    }
    name = "";
  }
}
