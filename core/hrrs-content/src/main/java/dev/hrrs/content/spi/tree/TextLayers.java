package dev.hrrs.content.spi.tree;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.Escaping;
import java.net.URL;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses the reader for a text that is being rewritten, which must leave no part of it out. */
final class TextLayers {
  private static final Pattern URL =
      Pattern.compile(
          "(?:[A-Za-z][\\w+.-]{0,40}:){0,3}//|\\.{0,2}/|#/|[\\w./-]*+\\?[\\w.\\[\\]%-]++=");
  private static final Pattern FORM =
      Pattern.compile("[\\w.\\[\\]%$-]{1,100}+=[^=&]*+&[\\w.\\[\\]%$-]++=");
  private static final Pattern TAG =
      Pattern.compile("</[A-Za-z][\\w:.-]{0,60}>|<(?i:input|meta|img|a|link)\\s[^<>=]*+=");
  private static final Pattern MARKUP_START =
      Pattern.compile("\\s*+<(?:[?!]|[A-Za-z][\\w:.-]*+(?<!:)[\\s/>])");
  private static final Pattern GRAPHQL =
      Pattern.compile(
          "\\s*+(?:#.*+\\s*+)*+(?:(?:query|mutation|subscription|fragment)\\b[\\s\\w]{0,100}+[({@]|\\{\\s*+(?:\\w++\\s*+:\\s*+)?\\w++\\s*+[({])");
  private static final Pattern PERCENT =
      Pattern.compile("%[2-7][0-9A-Fa-f]|%[C-Fc-f]\\p{XDigit}%[89ABab]");
  private static final Pattern BACKSLASH =
      Pattern.compile("\\\\(?:[\"/]|u\\p{XDigit}{4}|x\\p{XDigit}{2})");
  private static final Pattern ENTITY = Pattern.compile("&(?:#\\w{2,7}|amp|quot|lt|apos|commat);");

  /**
   * A set of signs has a bit for each character below {@code @}. These two borrow the bits of
   * digits.
   */
  private static final long BACKSLASH_SIGN = 1L << '0';

  private static final long BRACKET = 1L << '1';

  /** A URL has no spaces and no quotes. */
  private static final long BREAKS = signs(" \t\r\n\"") | BACKSLASH_SIGN;

  /** Most values have none of the characters that any reader looks for. */
  private static final long SYNTAX = BREAKS | BRACKET | signs(":=<%&/,;");

  private static final int SHORTEST_ENCODED = EncodedRuns.SHORTEST_HEX;

  /** Languages whose values are all in quotes. Those of a shell are not. */
  private static final Pattern PROGRAM =
      Pattern.compile(
          ".*(?:(?:java|ecma|type|j)script|[/-](?:sql|python|java|java-source|php|ruby|go|c|csharp|kotlin|rust))");

  private static final Pattern JSON_START = Pattern.compile("[\\s\\[]*+\\{\\s*+\"[^\"]*+\"\\s*+:");
  private static final Pattern CSS_VALUE =
      Pattern.compile("(?:url\\(|@import )\\s*+[\"']?([^\"'()\\s]++)|/\\*((?:[^*]++|\\*(?!/))*+)");

  private TextLayers() {}

  static TreeBuilder.Layer ofBody(@Nullable String contentType) {
    String type = HttpSyntax.mediaType(contentType);
    return switch (BodyKind.of(contentType)) {
      case JSON -> TextLayers::readJson;
      case FORM -> TextLayers::readForm;
      case HTML -> TextLayers::readPage;
      case XML -> MarkupReader::readXml;
      default -> ofOtherType(type);
    };
  }

  private static TreeBuilder.Layer ofOtherType(String type) {
    if (PROGRAM.matcher(type).matches()) {
      return LiteralReader::readScript;
    }
    if (type.equals("text/css")) {
      return TextLayers::readCss;
    }
    if (type.endsWith("graphql")) {
      return LiteralReader::readGraphql;
    }
    if (type.endsWith("yaml") || type.endsWith("yml")) {
      return TextLayers::readYaml;
    }
    if (type.endsWith("csv") || type.endsWith("separated-values")) {
      return TableReader::read;
    }
    return type.equals("text/event-stream") ? EventReader::read : TextLayers::read;
  }

  private static void readJson(TreeBuilder tree, String text) {
    if (JSON_START.matcher(text).lookingAt()) {
      LiteralReader.readJson(tree, text);
    } else {
      read(tree, text);
    }
  }

  static void readCss(TreeBuilder tree, String text) {
    for (Matcher part = CSS_VALUE.matcher(text); part.find(); ) {
      int group = part.group(1) == null ? 2 : 1;
      tree.addText(
          group == 1 ? ContentNode.Kind.VALUE : ContentNode.Kind.COMMENT,
          "",
          text,
          part.start(group),
          part.end(group),
          Escaping.NONE,
          group == 1 ? UrlReader::read : TextLayers::read);
    }
  }

  /** Tools such as curl call any body a form. */
  private static void readForm(TreeBuilder tree, String text) {
    if (isJson(text)
        || (ValueShapes.hasSpace(text.strip().replace(" ", "")) && !FORM.matcher(text).lookingAt())
        || text.startsWith("<")
        || text.startsWith("{")) {
      read(tree, text);
    } else {
      UrlReader.readForm(tree, text.stripTrailing());
    }
  }

  /** Many servers call whatever they print HTML. */
  private static void readPage(TreeBuilder tree, String text) {
    if (MARKUP_START.matcher(text).lookingAt()) {
      MarkupReader.readHtml(tree, text);
    } else {
      read(tree, text);
    }
  }

  private static void readYaml(TreeBuilder tree, String text) {
    if (isJson(text)) {
      LiteralReader.readJson(tree, text);
    } else {
      AssignmentReader.read(tree, text, true);
    }
  }

  static void read(TreeBuilder tree, String text) {
    long signs = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      signs |=
          c < '@' && !ValueShapes.isDigit(c)
              ? 1L << c
              : c == '\\' ? BACKSLASH_SIGN : c == '[' || c == '{' ? BRACKET : 0;
    }
    boolean unbroken = (signs & BREAKS) == 0;
    if ((signs & SYNTAX) == 0) {
      EncodedRuns.read(tree, text, 0, text.length());
    } else if ((signs & BRACKET) != 0 && isJson(text)) {
      LiteralReader.readJson(tree, text);
    } else if ((signs & BRACKET) != 0 && isGraphql(tree.current().name(), text)) {
      LiteralReader.readGraphql(tree, text);
    } else if (has(signs, '<') && isMarkup(text)) {
      if (text.startsWith("<?xml")) {
        MarkupReader.readXml(tree, text);
      } else {
        MarkupReader.readHtml(tree, text);
      }
    } else if (unbroken
        && (has(signs, '?') || text.contains("//") || "/.#".indexOf(text.charAt(0)) >= 0)
        && URL.matcher(text).lookingAt()
        && !text.startsWith("/9j/")) {
      UrlReader.read(tree, text);
    } else if (unbroken && has(signs, '&') && FORM.matcher(text).lookingAt()) {
      UrlReader.readForm(tree, text);
    } else if (text.startsWith("data:") && text.contains("\ndata:") && text.contains("\n\n")) {
      EventReader.read(tree, text);
    } else if (has(signs, '\n') && TableReader.isTable(text)) {
      TableReader.read(tree, text);
    } else {
      AssignmentReader.read(tree, text, false);
    }
  }

  private static boolean isGraphql(String name, String text) {
    boolean named = name.equals("query");
    return GRAPHQL.matcher(text).lookingAt()
        ? named || text.strip().endsWith("}")
        : named && text.stripLeading().startsWith("{") && text.indexOf('=') < 0;
  }

  private static boolean has(long signs, char sign) {
    return (signs >>> sign & 1) != 0;
  }

  private static long signs(String characters) {
    return characters.chars().mapToLong(c -> 1L << c).reduce(0, (a, b) -> a | b);
  }

  /** Whether a range is only words and short numbers, in which no reader would find anything. */
  static boolean isInert(String text, int from, int to) {
    int run = 0;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      boolean capital = c >= 'A' && c <= 'Z';
      if ((c >= 'a' && c <= 'z')
          || ValueShapes.isDigit(c)
          || (capital && run == 0)
          || c == '_'
          || c == '-') {
        if (++run == SHORTEST_ENCODED
            || (c == '-' && text.startsWith("--", i))
            || (c == 'r' && text.startsWith("earer ", i - 4))) {
          return false;
        }
      } else if (c == ' ' || c == '.' || c == ',' || c > 127) {
        run = 0;
      } else {
        return false;
      }
    }
    return true;
  }

  /** Text that only mentions a tag, as a YAML file or a line of a log may, is no markup. */
  private static boolean isMarkup(String text) {
    int first = text.indexOf('<');
    return first >= 0
        && (MARKUP_START.matcher(text).lookingAt()
            ? text.indexOf('>') > 0 && (text.strip().endsWith(">") || TAG.matcher(text).find())
            : text.lastIndexOf('=', first) < 0
                && text.lastIndexOf(':', first) < 0
                && text.lastIndexOf('"', first) < 0
                && text.lastIndexOf('\n', first) < 0
                && TAG.matcher(text).find());
  }

  static boolean hasTag(String text, int from, int to) {
    return TAG.matcher(text).region(from, to).find();
  }

  /** How a range that no reader has decoded is escaped, or {@link Escaping#NONE}. */
  static Escaping escapingOf(String text) {
    if (text.indexOf('\\') >= 0 && BACKSLASH.matcher(text).find()) {
      return Escaping.JSON;
    }
    if (text.indexOf('&') >= 0 && ENTITY.matcher(text).find()) {
      return Escaping.MARKUP;
    }
    return text.indexOf('%') >= 0 && PERCENT.matcher(text).find()
        ? Escaping.PERCENT
        : Escaping.NONE;
  }

  /** Whether it is one or more JSON documents, as far as reading its literals goes. */
  static boolean isJson(String text) {
    int at = 0;
    while (at < text.length() && text.charAt(at) <= ' ') {
      at++;
    }
    boolean any = false;
    while (at < text.length()) {
      at = endOfJson(text, at);
      if (at < 0) {
        return false;
      }
      any = true;
      while (at < text.length() && text.charAt(at) <= ' ') {
        at++;
      }
    }
    return any;
  }

  /**
   * The end of the object or array that starts here. If there is none, the negative of one more
   * than the position at which that showed.
   */
  static int endOfJson(String text, int start) {
    int depth = 0;
    for (int at = start; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '{' || c == '[') {
        depth++;
      } else if (depth == 0) {
        return -at - 1;
      } else if (c == '}' || c == ']') {
        if (--depth == 0) {
          return at + 1;
        }
      } else if (c == '"') {
        for (at++; at < text.length() && text.charAt(at) != '"'; at++) {
          at += text.charAt(at) == '\\' ? 1 : 0;
        }
      } else if (text.startsWith("true", at) || text.startsWith("null", at)) {
        at += 3;
      } else if (text.startsWith("false", at)) {
        at += 4;
      } else if (c > ' ' && !ValueShapes.isDigit(c) && ",:.+-eE".indexOf(c) < 0) {
        return -at - 1;
      }
    }
    return -text.length() - 1;
  }
}
