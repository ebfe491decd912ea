package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads URLs, whole or relative, and forms. */
final class UrlReader {
  private static final Pattern ORIGIN =
      Pattern.compile("(?:[A-Za-z][\\w+.-]{0,40}:){0,3}//[^/?#]*+");

  /** {@code tasks(12)} and {@code 12:archive} are each two segments. */
  private static final Pattern KEYED =
      Pattern.compile("(\\w++)\\('?([\\w-]++)'?\\)|(\\d[\\w-]*+):([A-Za-z]++)");

  /** Up to the host's end. A password is not always escaped, so it may have any character. */
  private static final Pattern PASSWORD =
      Pattern.compile(
          "(?:[A-Za-z][\\w+.-]{0,40}:){0,3}//(?:[^/?#;]{0,500}@|[^/?#:@\\[]{0,200}+:(?!\\d++[/?#;])[^@]{1,200}+@)[^/?#;@]*+");

  private static final Pattern TAGGED_ADDRESS =
      Pattern.compile("[\\w.-]++\\+[\\w.-]++(?:@|%40)[\\w.-]++");

  private UrlReader() {}

  static void read(TreeBuilder tree, String text) {
    if (tree.isRewriting()
        && (text.startsWith("data:") || text.startsWith("mailto:") || text.startsWith("tel:"))) {
      AssignmentReader.read(tree, text, false);
      return;
    }
    if (text.startsWith("data:")) {
      return;
    }
    int login = tree.isRewriting() && text.indexOf('@') > 0 ? endOf(PASSWORD, text) : 0;
    if (login > 0) {
      tree.addText(
          ContentNode.Kind.ORIGIN, "", text, 0, login, Escaping.NONE, UrlReader::readLogin);
    }
    int fragment = indexOf(text, '#', login, text.length());
    int path = login > 0 ? login : text.contains("//") ? endOf(ORIGIN, text) : 0;
    if (tree.isRewriting()) {
      // The settings of a JDBC URL may follow its host.
      path = login > 0 ? login : indexOf(text, ';', 0, path);
    } else if (path > 0) {
      tree.addText(
          ContentNode.Kind.ORIGIN, "", text, 0, path, Escaping.NONE, TreeBuilder.Layer.NONE);
    }
    readPathAndQuery(tree, text, path, fragment);
    if (fragment + 1 < text.length()) {
      tree.addText(
          ContentNode.Kind.VALUE,
          "#",
          text,
          fragment + 1,
          text.length(),
          Escaping.NONE,
          (inner, anchor) -> {
            if (inner.isRewriting() || !WordReader.readNumbered(inner, anchor)) {
              ReaderSelection.readValue(inner, anchor);
            }
          });
    }
  }

  /** 0 unless the text starts with a match. */
  private static int endOf(Pattern pattern, String text) {
    Matcher match = pattern.matcher(text);
    return match.lookingAt() ? match.end() : 0;
  }

  private static void readLogin(TreeBuilder tree, String text) {
    tree.markExact(false);
    int user = text.indexOf("//") + 2;
    int at = text.lastIndexOf('@');
    int colon = indexOf(text, ':', user, at);
    // A user with no password may be a token.
    tree.addText(
        ContentNode.Kind.WORD,
        colon == at ? "token" : "",
        text,
        user,
        colon,
        Escaping.PERCENT,
        TextLayers::read);
    if (colon < at) {
      tree.addText(
          ContentNode.Kind.PARAMETER,
          "password",
          text,
          colon + 1,
          at,
          Escaping.PERCENT,
          TextLayers::read);
    }
  }

  private static void readPathAndQuery(TreeBuilder tree, String text, int from, int to) {
    int query = indexOf(text, '?', from, to);
    String word = "";
    for (int start = from, end; start < query; start = end + 1) {
      end = indexOf(text, '/', start, query);
      int matrix = indexOf(text, ';', start, end);
      boolean mayBeKeyed =
          !tree.isRewriting()
              && matrix > start
              && (text.charAt(matrix - 1) == ')' || indexOf(text, ':', start, matrix) < matrix);
      Matcher keyed = mayBeKeyed ? KEYED.matcher(text).region(start, matrix) : null;
      if (tree.isRewriting()) {
        word = matrix == start ? word : addSegment(tree, word, text, start, matrix);
      } else if (keyed != null && keyed.matches()) {
        for (int group = 1; group <= keyed.groupCount(); group++) {
          word =
              keyed.start(group) < 0
                  ? word
                  : addSegment(tree, word, text, keyed.start(group), keyed.end(group));
        }
      } else {
        int length = ValueShapes.withoutExtension(text.substring(start, matrix)).length();
        word = length == 0 ? word : addSegment(tree, word, text, start, start + length);
      }
      readFields(tree, text, matrix + 1, end, ';');
    }
    readFields(tree, text, query + 1, to, '&');
  }

  /** Returns the word that names the next segment. */
  private static String addSegment(TreeBuilder tree, String word, String text, int from, int to) {
    tree.addText(
        ContentNode.Kind.SEGMENT,
        word,
        text,
        from,
        to,
        Escaping.PERCENT,
        tree.isRewriting() ? TextLayers::read : WordReader::read);
    String stem = text.substring(from, to);
    return ValueShapes.isVariable(stem) || FieldName.isVerb(stem) ? word : stem;
  }

  static void readForm(TreeBuilder tree, String text) {
    readFields(tree, text, 0, text.length(), '&');
  }

  /** A field may be named by the one before it, as in {@code name=a&value=1}. */
  private static void readPairs(TreeBuilder tree, String text, int from, int to, char separator) {
    ContentNode holder = tree.current();
    String label = "";
    for (int start = from, end; start < to; start = end + 1) {
      end = indexOf(text, separator, start, to);
      int equals = indexOf(text, '=', start, end);
      // In JDBC's settings, braces keep a semicolon in the value.
      boolean braced = separator == ';' && equals < end && text.startsWith("{", equals + 1);
      end = braced ? indexOf(text, ';', indexOf(text, '}', equals, to), to) : end;
      String name = equals == end ? "" : Escaping.FORM.decode(text.substring(start, equals));
      int value = equals == end ? start : equals + 1;
      if (equals < end && name.length() != equals - start) {
        tree.addText(
            ContentNode.Kind.KEY, "", text, start, equals, Escaping.FORM, TextLayers::read);
      }
      String key =
          name.endsWith("]") ? name.substring(name.lastIndexOf('[') + 1, name.length() - 1) : name;
      if (FieldName.isLabelled(key) && tree.wants(label)) {
        tree.open(ContentNode.Kind.ENTRY, label, false);
      }
      // Many clients leave the plus in an address unescaped.
      boolean address =
          indexOf(text, '+', value, end) < end
              && TAGGED_ADDRESS.matcher(text).region(value, end).matches();
      tree.addText(
          ContentNode.Kind.PARAMETER,
          name,
          text,
          value,
          end,
          address ? Escaping.PERCENT : Escaping.FORM,
          TextLayers::read);
      tree.closeUpTo(holder);
      label =
          FieldName.isLabel(key) && end - value <= 100
              ? Escaping.FORM.decode(text.substring(value, end))
              : label;
    }
  }

  private static void readFields(TreeBuilder tree, String text, int from, int to, char separator) {
    if (tree.isRewriting()) {
      readPairs(tree, text, from, to, separator);
      return;
    }
    for (int start = from, end; start < to; start = end + 1) {
      end = indexOf(text, separator, start, to);
      int equals = indexOf(text, '=', start, end);
      if (end > start) {
        tree.addText(
            ContentNode.Kind.PARAMETER,
            equals == end ? "" : Escaping.FORM.decode(text.substring(start, equals)),
            text,
            equals == end ? start : equals + 1,
            end,
            Escaping.FORM,
            ReaderSelection::readValue);
      }
    }
  }

  /** The first position of the character in that range, or else the range's end. */
  static int indexOf(String text, char wanted, int from, int to) {
    int at = from;
    while (at < to && text.charAt(at) != wanted) {
      at++;
    }
    return Math.min(at, to);
  }
}
