package dev.hrrs.rules.internal.values;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.body.OpaqueBodyException;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys, strings and numbers of one or more JSON documents. */
public final class JsonValues {
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?");

  /** Lengths are bounded by the body's own limit, and nesting is checked here, against ours. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private JsonValues() {}

  public static JsonParser parser(String text) throws IOException {
    return FACTORY.createParser(text);
  }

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
    try (JsonParser parser = parser(value)) {
      while (parser.nextToken() != null) {
        if (parser.getParsingContext().getNestingDepth() > limits.maxNesting()) {
          return false;
        }
      }
      return true;
    } catch (IOException text) {
      return false;
    }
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
    try (JsonParser parser = parser(text)) {
      Spot container = null;
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.FIELD_NAME) {
          String name = parser.currentName();
          replace(text, parser, name, walker.name(name), out);
        } else if (token.isStructStart()) {
          if (parser.getParsingContext().getNestingDepth() > walker.limits().maxNesting()) {
            throw new OpaqueBodyException(OpaqueBodyException.TOO_DEEP);
          }
          container = spot(parser.getParsingContext().getParent(), container, parent);
        } else if (token.isStructEnd()) {
          container =
              parser.getParsingContext().inRoot() || container == null ? null : container.parent();
        } else if (token == JsonToken.VALUE_STRING || token.isNumeric()) {
          String value = parser.getText();
          replace(
              text,
              parser,
              value,
              walker.value(spot(parser.getParsingContext(), container, parent), value),
              out);
        }
      }
    } catch (IOException invalid) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
    return out.result();
  }

  /** The objects in a script or an event stream, and the text between them. */
  static String editEmbedded(ValueWalker walker, String text, Spot spot)
      throws OpaqueBodyException {
    Splice out = new Splice(text);
    char[] chars = text.toCharArray();
    int done = 0;
    // Text that only looks like JSON may not cost more than a few readings.
    long budget = 8L * text.length();
    for (int at = text.indexOf("{\"");
        at >= 0 && budget > 0;
        at = text.indexOf("{\"", Math.max(at + 1, done))) {
      int length = objectLength(chars, at, walker.limits());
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
  private static int objectLength(char[] chars, int at, BodyLimits limits) {
    try (JsonParser parser = FACTORY.createParser(chars, at, chars.length - at)) {
      while (parser.nextToken() != null
          && parser.getParsingContext().getNestingDepth() <= limits.maxNesting()) {
        if (parser.getParsingContext().inRoot()) {
          return Math.toIntExact(parser.currentLocation().getCharOffset());
        }
      }
      return -Math.toIntExact(parser.currentLocation().getCharOffset());
    } catch (IOException text) {
      return text instanceof JsonProcessingException invalid && invalid.getLocation() != null
          ? -Math.toIntExact(Math.abs(invalid.getLocation().getCharOffset()))
          : at - chars.length;
    }
  }

  private static Spot spot(
      JsonStreamContext context, @Nullable Spot container, @Nullable Spot outer) {
    if (container == null) {
      return new Spot(Spot.Place.JSON, "", outer, Spot.ROOT);
    }
    return context.inArray()
        ? new Spot(Spot.Place.JSON, container.name(), container, context.getCurrentIndex())
        : new Spot(Spot.Place.JSON, context.getCurrentName(), container);
  }

  private static void replace(
      String text, JsonParser parser, String value, String edited, Splice out) {
    if (edited.equals(value)) {
      return;
    }
    int start = Math.toIntExact(parser.currentTokenLocation().getCharOffset());
    if (parser.currentToken().isNumeric()) {
      out.replace(
          start,
          start + value.length(),
          NUMBER.matcher(edited).matches() ? edited : '"' + Escaping.JSON.encode(edited) + '"');
      return;
    }
    start++;
    int end = start;
    while (text.charAt(end) != '"') {
      end += text.charAt(end) == '\\' ? 2 : 1;
    }
    out.replace(start, end, Escaping.JSON.respell(text.substring(start, end), value, edited));
  }
}
