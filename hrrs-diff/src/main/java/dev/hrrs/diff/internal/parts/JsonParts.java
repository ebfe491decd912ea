package dev.hrrs.diff.internal.parts;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.content.spi.json.Json;
import java.io.CharArrayReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads JSON by value, so that spacing, escapes and the spelling of numbers don't count. */
final class JsonParts {

  /** A piece of JSON inside other text, and the position after it. */
  record Piece(Part part, int end) {}

  private static final Pattern UNFINISHED_LITERAL = Pattern.compile("[\\w.+-]{1,40}$");
  private static final int MAX_EMBEDDED_NESTING = 200;

  private final JsonParser parser;
  private final int maxNesting;
  private final boolean cut;
  private long count;
  private boolean ended;
  private @Nullable List<JsonTemplate.Span> spans;
  private @Nullable Deque<JsonTemplate.Gap> gaps;

  private JsonParts(JsonParser parser, int maxNesting, boolean cut) {
    this.parser = parser;
    this.maxNesting = maxNesting;
    this.cut = cut;
  }

  /** Null if it is not JSON. Several documents in a row are read as a list. */
  static @Nullable Part read(String text, int maxNesting, boolean cut) {
    String whole = text;
    if (cut) {
      Matcher end =
          UNFINISHED_LITERAL.matcher(text).region(Math.max(0, text.length() - 40), text.length());
      whole = end.find() ? text.substring(0, end.start()) : text;
    }
    try (JsonParser parser = Json.FACTORY.createParser(whole)) {
      return new JsonParts(parser, maxNesting, cut).documents();
    } catch (IOException notJson) {
      return null;
    }
  }

  /** Also lists where its objects and arrays stand. */
  static @Nullable Part read(char[] text, int maxNesting, List<JsonTemplate.Span> spans) {
    try (JsonParser parser = Json.FACTORY.createParser(text)) {
      JsonParts reader = new JsonParts(parser, maxNesting, false);
      reader.spans = spans;
      return reader.documents();
    } catch (IOException notJson) {
      return null;
    }
  }

  /** Null unless each gap is a value, in a place like the one that it has in the template. */
  static @Nullable Part read(JsonTemplate.Remainder remainder, int maxNesting) {
    try (JsonParser parser = Json.FACTORY.createParser(remainder.text())) {
      JsonParts reader = new JsonParts(parser, maxNesting, false);
      reader.gaps = remainder.gaps();
      Part part = reader.documents();
      return remainder.gaps().isEmpty() ? part : null;
    } catch (IOException notJson) {
      return null;
    }
  }

  private @Nullable Part documents() throws IOException {
    try {
      List<Part> documents = members(null, 0);
      return documents.isEmpty()
          ? null
          : documents.size() == 1
              ? documents.get(0)
              : Part.ofItems(Part.REPEATED, "", documents).leftOpen(cut);
    } catch (NumberFormatException | ArithmeticException notJson) {
      return null;
    }
  }

  /** The object or array that starts here. Where it is not JSON, throws with how far it got. */
  static Piece readAt(char[] text, int start) throws IOException {
    try (JsonParser parser =
        Json.FACTORY.createParser(new CharArrayReader(text, start, text.length - start))) {
      Part part =
          new JsonParts(parser, MAX_EMBEDDED_NESTING, false).value(parser.nextToken(), "", 0);
      return new Piece(part, start + (int) parser.currentLocation().getCharOffset());
    } catch (NumberFormatException | ArithmeticException | TooLargeException unreadable) {
      throw new IOException(unreadable);
    }
  }

  private List<Part> members(@Nullable JsonToken end, int depth) throws IOException {
    if (depth > maxNesting) {
      throw new TooLargeException();
    }
    List<Part> members = new ArrayList<>();
    try {
      for (JsonToken token; !ended && (token = parser.nextToken()) != end; ) {
        String name = token == JsonToken.FIELD_NAME ? parser.currentName() : "";
        members.add(value(token == JsonToken.FIELD_NAME ? parser.nextToken() : token, name, depth));
      }
    } catch (JsonParseException failure) {
      if (!cut || !failure.getOriginalMessage().contains("end-of-input")) {
        throw failure;
      }
      ended = true;
    }
    return members;
  }

  private Part value(JsonToken token, String name, int depth) throws IOException {
    if (++count > TooLargeException.MAX_PARTS) {
      throw new TooLargeException();
    }
    return switch (token) {
      case START_OBJECT, START_ARRAY -> container(token, name, depth);
      case VALUE_NUMBER_INT ->
          Part.leaf(
              Part.NUMBER,
              name,
              parser.getTextLength() < 100 && !parser.getText().equals("-0")
                  ? parser.getText()
                  : plain(parser.getDecimalValue()));
      case VALUE_NUMBER_FLOAT -> Part.leaf(Part.NUMBER, name, plain(parser.getDecimalValue()));
      case VALUE_TRUE, VALUE_FALSE -> Part.leaf(Part.BOOLEAN, name, parser.getText());
      case VALUE_NULL -> Part.leaf("null", name, "null");
      default -> Part.leaf(Part.STRING, name, parser.getText());
    };
  }

  private Part container(JsonToken token, String name, int depth) throws IOException {
    int from = spans == null && gaps == null ? 0 : offset();
    JsonTemplate.Gap gap = gaps == null ? null : gaps.peek();
    if (gap != null
        && gap.offset() == from
        && gap.span().depth() == depth
        && gap.span().part().name().equals(name)) {
      requireNonNull(gaps).remove();
      parser.nextToken();
      return gap.span().part();
    }
    Part part =
        token == JsonToken.START_OBJECT
            ? Part.ofFields(Part.OBJECT, name, members(JsonToken.END_OBJECT, depth + 1))
            : Part.ofItems(Part.ARRAY, name, members(JsonToken.END_ARRAY, depth + 1));
    if (spans != null) {
      spans.add(new JsonTemplate.Span(from, offset() + 1, depth, part));
    }
    return part.leftOpen(ended);
  }

  private int offset() {
    return (int) parser.currentTokenLocation().getCharOffset();
  }

  private static String plain(BigDecimal written) {
    BigDecimal number = written.stripTrailingZeros();
    return number.scale() > -100 && number.scale() < 100
        ? number.toPlainString()
        : number.toString();
  }
}
