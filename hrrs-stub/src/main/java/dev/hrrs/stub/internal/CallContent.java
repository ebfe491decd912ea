package dev.hrrs.stub.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.FieldValues;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a message into a list of values, in an order that its sender's order of keys does not
 * change. Every byte of it is in some value, so that no change can pass unseen.
 */
public final class CallContent {
  private static final long MAX_DECODED_BYTES = 16 << 20;

  /** What may be fresh inside other text: a UUID, a long run of hex digits, or a time. */
  private static final Pattern EMBEDDED =
      Pattern.compile(
          "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\b\\p{XDigit}{24,}+\\b|\\d{4}-\\d\\d-\\d\\d[T"
              + " ]\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?(?:Z|[+-]\\d\\d:?\\d\\d)?");

  private static final Pattern PART_NAME = Pattern.compile("[; ]name=\"([^\"]*)\"");
  private static final Pattern PART_LENGTH = Pattern.compile("(?i)\r\nContent-Length: *\\d+");

  private final List<CallValue> values = new ArrayList<>();

  private CallContent() {}

  /** Its method, path, query and body. */
  public static List<CallValue> ofRequest(HttpRequestRecord request) {
    CallContent content = new CallContent();
    String[] target = HttpSyntax.originForm(request.uri()).split("\\?", 2);
    content.values.add(new CallValue("method", "", request.method()));
    String[] segments = target[0].split("/", -1);
    for (int i = 1; i < segments.length; i++) {
      content.addText("path[" + i + "]", segments[i - 1], Location.percentDecode(segments[i]));
    }
    content.addForm("query.", target.length < 2 ? "" : target[1]);
    content.addBody(request.headers(), request.payload());
    return content.values;
  }

  static List<CallValue> ofResponse(RecordedResponse response) {
    CallContent content = new CallContent();
    content.addBody(response.headers(), response.payload());
    return content.values;
  }

  private void addBody(Headers headers, Payload payload) {
    if (payload.size() == 0) {
      return;
    }
    byte[] bytes;
    try {
      bytes =
          ContentCodings.decode(
              headers, payload.withState(Payload.State.COMPLETE, 0), MAX_DECODED_BYTES);
    } catch (OpaqueBodyException opaque) {
      bytes = payload.bytes();
    }
    String type = headers.first("Content-Type");
    String boundary = type == null ? null : HttpSyntax.boundary(type);
    if (BodyKind.of(type) == BodyKind.FORM) {
      addForm("form.", new String(bytes, ISO_8859_1));
    } else if (boundary != null) {
      addParts(new String(bytes, ISO_8859_1), boundary);
    } else if (!addIfJson(bytes) && !addIfXml(bytes)) {
      String text =
          FieldValues.textOrBytes(bytes, 0, bytes.length) instanceof String decoded
              ? decoded
              : new String(bytes, ISO_8859_1);
      addText("body", "", text);
    }
  }

  /** Parts keep their order, and each has its head beside it. */
  private void addParts(String body, String boundary) {
    String[] parts = ("\r\n" + body).split(Pattern.quote("\r\n--" + boundary), -1);
    for (int i = 0; i < parts.length; i++) {
      String[] sides = parts[i].split("\r\n\r\n", 2);
      Matcher named = PART_NAME.matcher(sides[0]);
      String name = named.find() ? named.group(1) : "";
      addText("part[" + i + "].head", "", PART_LENGTH.matcher(sides[0]).replaceAll(""));
      if (sides.length == 2) {
        addText("part[" + i + "]." + name, name, sides[1]);
      }
    }
  }

  private boolean addIfXml(byte[] bytes) {
    List<CallValue> found = XmlValues.of(bytes);
    found.forEach(value -> addText(value.path(), value.name(), value.text()));
    return !found.isEmpty();
  }

  private boolean addIfJson(byte[] bytes) {
    try (JsonParser parser = Json.FACTORY.createParser(bytes)) {
      JsonToken first = parser.nextToken();
      Object value = first != null && first.isStructStart() ? JsonObject.read(parser) : null;
      if (value == null || parser.nextToken() != null) {
        return false;
      }
      addJson("$", "", value);
      return true;
    } catch (IOException | IllegalArgumentException other) {
      return false;
    }
  }

  private void addJson(String path, String name, @Nullable Object value) {
    if (value instanceof JsonObject object && !object.withNulls().isEmpty()) {
      new TreeMap<>(object.withNulls())
          .forEach(
              (key, member) ->
                  addJson(
                      path
                          + (key.indexOf('.') < 0 && key.indexOf('[') < 0
                              ? "." + key
                              : "['" + key + "']"),
                      key,
                      member));
    } else if (value instanceof List<?> items && !items.isEmpty()) {
      for (int i = 0; i < items.size(); i++) {
        addJson(path + "[" + i + "]", name, items.get(i));
      }
    } else if (value instanceof String text) {
      addText(path, name, text);
    } else {
      values.add(
          new CallValue(
              path,
              name,
              CallValue.LITERAL
                  + (value instanceof BigDecimal number
                      ? FieldValues.text(number.stripTrailingZeros())
                      : value instanceof JsonObject ? "{}" : value)));
    }
  }

  /** The values of one name keep their order. */
  private void addForm(String prefix, String form) {
    Map<String, List<String>> fields = new TreeMap<>();
    for (String pair : form.split("&", -1)) {
      String[] sides = pair.split("=", 2);
      if (!pair.isEmpty()) {
        fields
            .computeIfAbsent(decoded(sides[0]), unused -> new ArrayList<>())
            .add(sides.length < 2 ? "" : decoded(sides[1]));
      }
    }
    fields.forEach(
        (name, given) -> {
          for (int i = 0; i < given.size(); i++) {
            addText(prefix + name + (i == 0 ? "" : "[" + i + "]"), name, given.get(i));
          }
        });
  }

  /** Bytes that are no UTF-8 stay escaped, so that they don't all read alike. */
  private static String decoded(String part) {
    if (part.indexOf('%') < 0 && part.indexOf('+') < 0) {
      return part;
    }
    String text = Location.percentDecode(part.replace('+', ' '));
    return text.indexOf('\ufffd') < 0 ? text : part;
  }

  private void addText(String path, String name, String text) {
    int at = 0;
    int pieces = 0;
    if (text.length() > 16 && !new CallValue(path, name, text).isSecret()) {
      for (Matcher found = EMBEDDED.matcher(text);
          found.find() && found.end() - found.start() < text.length();
          at = found.end()) {
        values.add(new CallValue(path + "#" + pieces++, "", text.substring(at, found.start())));
        values.add(new CallValue(path + "#" + pieces++, name, found.group()));
      }
    }
    values.add(
        pieces == 0
            ? new CallValue(path, name, text)
            : new CallValue(path + "#" + pieces, "", text.substring(at)));
  }
}
