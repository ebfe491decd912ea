package dev.hrrs.rules.internal.values;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.values.JsonScanner.Token;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys, strings and numbers of one or more JSON documents. */
final class JsonValues {
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?");

  /** Keys recur in every message. Strings are immutable, so threads may race for a slot. */
  private static final @Nullable String[] RECENT_KEYS = new String[1024];

  private static final int LONGEST_KEY = 64;

  private JsonValues() {}

  static boolean startsLikeAnObject(String text) {
    int i = skipSpace(text, 0);
    i = text.startsWith("[", i) ? skipSpace(text, i + 1) : i;
    return text.startsWith("{", i) && text.startsWith("\"", skipSpace(text, i + 1));
  }

  /**
   * Checked ahead of a walk, so that an editor never sees the parts of what turns out to be text.
   */
  static boolean isDocument(String value, BodyLimits limits) {
    int start = skipSpace(value, 0);
    if (!value.startsWith("{", start) && !value.startsWith("[", start)) {
      return false;
    }
    JsonScanner json = new JsonScanner(value, 0);
    for (Token token = json.next(); token != Token.END; token = json.next()) {
      if (token == Token.INVALID || json.depth() > limits.maxNesting()) {
        return false;
      }
    }
    return true;
  }

  private static int skipSpace(String text, int from) {
    int i = from;
    while (i < text.length() && text.charAt(i) <= ' ') {
      i++;
    }
    return i;
  }

  static String edit(ValueWalker walker, String text, @Nullable Spot parent)
      throws OpaqueBodyException {
    Splice out = new Splice(text);
    JsonScanner json = new JsonScanner(text, 0);
    boolean skipsPlainKeys = walker.editor().leavesPlain(ValueWalker.NAME);
    Spot container = null;
    String key = null;
    int index = 0;
    for (Token token = json.next(); token != Token.END; token = json.next()) {
      if (token == Token.INVALID || json.depth() > walker.limits().maxNesting()) {
        throw new OpaqueBodyException(
            token == Token.INVALID ? OpaqueBodyException.MALFORMED : OpaqueBodyException.TOO_DEEP);
      }
      if (token == Token.KEY) {
        key = plainKey(text, json.start(), json.end());
        if (key == null || !skipsPlainKeys) {
          key = json.value();
          replace(text, json, token, key, walker.name(key), out);
        }
        continue;
      }
      if (token == Token.CLOSE) {
        index = requireNonNull(container).index() + 1;
        container = json.depth() == 0 ? null : container.parent();
        continue;
      }
      Spot spot =
          new Spot(
              Spot.Place.JSON,
              container == null ? "" : key == null ? container.name() : key,
              container == null ? parent : container,
              container == null ? Spot.ROOT : key == null ? index : Spot.NAMED);
      key = null;
      index++;
      if (token == Token.OPEN) {
        container = spot;
        index = 0;
      } else if (token != Token.LITERAL
          && !(PlainText.isPlain(text, json.start(), json.end())
              && walker.editor().leavesPlain(spot))) {
        String value = json.value();
        replace(text, json, token, value, walker.value(spot, value), out);
      }
    }
    return out.result();
  }

  /** Null unless the key is plain. */
  private static @Nullable String plainKey(String text, int from, int to) {
    int length = to - from;
    if (length > LONGEST_KEY) {
      return null;
    }
    int slot =
        (length * 961
                + text.charAt(from) * 31
                + text.charAt(to - 1) * 7
                + text.charAt(from + length / 2))
            & (RECENT_KEYS.length - 1);
    String known = RECENT_KEYS[slot];
    if (known == null || known.length() != length || !text.startsWith(known, from)) {
      known = PlainText.isPlain(text, from, to) ? text.substring(from, to) : null;
      RECENT_KEYS[slot] = known;
    }
    return known;
  }

  /** The objects in a script or an event stream, and the text between them. */
  static String editEmbedded(ValueWalker walker, String text, Spot spot)
      throws OpaqueBodyException {
    Splice out = new Splice(text);

    int done = 0;
    // Text that only looks like JSON may not cost more than a few readings.
    long budget = 8L * text.length();
    for (int at = text.indexOf("{\"");
        at >= 0 && budget > 0;
        at = text.indexOf("{\"", Math.max(at + 1, done))) {
      int length = objectLength(text, at, walker.limits());
      budget -= Math.abs(length);
      if (length > 0) {
        out.edit(done, at, Escaping.NONE, between -> walker.value(spot, between));
        out.replace(at, at + length, edit(walker, text.substring(at, at + length), spot));
        done = at + length;
      }
    }
    boolean found = done > 0;
    out.edit(
        done,
        text.length(),
        Escaping.NONE,
        rest -> found ? walker.value(spot, rest) : walker.leaf(spot, rest));
    return out.result();
  }

  /** Negative, by how far it read, if no whole object starts here. */
  private static int objectLength(String text, int at, BodyLimits limits) {
    JsonScanner json = new JsonScanner(text, at);
    while (json.next() != Token.INVALID && json.depth() <= limits.maxNesting()) {
      if (json.depth() == 0) {
        return json.position() - at;
      }
    }
    return at - json.position();
  }

  private static void replace(
      String text, JsonScanner json, Token token, String value, String edited, Splice out) {
    if (!edited.equals(value)) {
      out.replace(
          json.start(),
          json.end(),
          token != Token.NUMBER
              ? Escaping.JSON.respell(text.substring(json.start(), json.end()), value, edited)
              : NUMBER.matcher(edited).matches()
                  ? edited
                  : '"' + Escaping.JSON.encode(edited) + '"');
    }
  }
}
