package dev.hrrs.diff.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.diff.BodyComparator;
import dev.hrrs.diff.Node;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.json.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jsoup.Jsoup;
import org.jsoup.nodes.DataNode;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;

/**
 * Reads a body into a tree: JSON by value, HTML and XML by node, text by line, and the rest as its
 * digest.
 */
@SuppressWarnings("UnnecessaryLambda") // Trees are equal only if their steps are the same object.
final class Bodies {
  /** The type of the value of an input or a meta tag that is named like a token. */
  static final String TOKEN = "token";

  /** The part of an element that lists its children in their order. */
  static final String SEQUENCE = "(order)";

  /**
   * Keys that are ids would each get a path of their own, and no noise could be learned of them.
   */
  private static final UnaryOperator<String> JSON_STEP =
      key ->
          PathTemplates.isId(key) ? ".*" : key.matches("[\\w$-]+") ? "." + key : "['" + key + "']";

  private static final UnaryOperator<String> MARKUP_STEP = name -> "/" + name;
  private static final UnaryOperator<String> LINE_STEP = number -> "line " + number;

  private final List<BodyComparator> plugged =
      ServiceLoader.load(BodyComparator.class).stream().map(ServiceLoader.Provider::get).toList();
  private final BodyLimits limits;

  Bodies(BodyLimits limits) {
    this.limits = limits;
  }

  /** The path at which the differences of such a tree start. */
  static String root(Node body) {
    return body instanceof Node.Fields fields
            && (fields.step().equals(MARKUP_STEP) || fields.step().equals(LINE_STEP))
        ? ""
        : body.type().equals("bytes") ? "body" : "$";
  }

  Node read(Headers headers, Payload payload, UnaryOperator<String> neutral) {
    String type = headers.first("Content-Type");
    byte[] bytes;
    try {
      bytes = ContentCodings.decode(headers, payload, limits.maxDecodedBytes());
    } catch (OpaqueBodyException opaque) {
      return digest(payload.bytes());
    }
    for (BodyComparator comparator : plugged) {
      Node node = comparator.read(HttpSyntax.mediaType(type), bytes);
      if (node != null) {
        return node;
      }
    }
    BodyKind kind = BodyKind.of(type);
    BodyText body =
        kind == BodyKind.OPAQUE || bytes.length == 0 ? null : BodyText.decode(bytes, type);
    if (body == null || body.isBinary()) {
      return digest(bytes);
    }
    String text = neutral.apply(body.text());
    try {
      return switch (kind) {
        case JSON -> json(text);
        case HTML -> element(Jsoup.parse(text), 0);
        case XML -> element(Jsoup.parse(text, "", Parser.xmlParser()), 0);
        default -> lines(text);
      };
    } catch (IOException | NumberFormatException | ArithmeticException notWhatItSays) {
      return lines(text);
    }
  }

  private static Node digest(byte[] bytes) {
    return new Node.Leaf(
        "bytes",
        bytes.length == 0
            ? "no body"
            : bytes.length + " bytes, digest " + UUID.nameUUIDFromBytes(bytes));
  }

  private static Node lines(String text) {
    Map<String, Node> lines = new LinkedHashMap<>();
    text.lines()
        .forEach(
            line -> lines.put(Integer.toString(lines.size() + 1), new Node.Leaf("text", line)));
    return new Node.Fields("text", lines, LINE_STEP);
  }

  private Node json(String text) throws IOException {
    List<Node> documents = new ArrayList<>();
    try (JsonParser parser = Json.FACTORY.createParser(text)) {
      while (parser.nextToken() != null) {
        documents.add(json(parser, 1));
      }
    }
    return documents.size() == 1 ? documents.get(0) : new Node.Items(documents);
  }

  private Node json(JsonParser parser, int depth) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart()) {
      checkDepth(depth);
    }
    if (token == JsonToken.START_OBJECT) {
      Map<String, Node> fields = new LinkedHashMap<>();
      for (String name; (name = parser.nextFieldName()) != null; ) {
        parser.nextToken();
        fields.put(name, json(parser, depth + 1));
      }
      return new Node.Fields("object", fields, JSON_STEP);
    }
    if (token == JsonToken.START_ARRAY) {
      List<Node> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(json(parser, depth + 1));
      }
      return new Node.Items(items);
    }
    if (token.isNumeric()) {
      BigDecimal number = parser.getDecimalValue().stripTrailingZeros();
      return new Node.Leaf(
          "number",
          number.scale() > -100 && number.scale() < 100
              ? number.toPlainString()
              : number.toString());
    }
    return new Node.Leaf(
        token.isBoolean() ? "boolean" : token == JsonToken.VALUE_NULL ? "null" : "string",
        parser.getText());
  }

  /**
   * Children are named by their place among their like, so that noise in one paragraph does not
   * hide the next.
   */
  private Node element(Element element, int depth) throws IOException {
    checkDepth(depth);
    Map<String, Node> parts = new LinkedHashMap<>();
    element
        .attributes()
        .forEach(
            attribute ->
                parts.put(
                    "@" + attribute.getKey(),
                    new Node.Leaf(
                        attribute.getKey().matches("value|content")
                                && FieldName.of(element.attr("name")).token()
                            ? TOKEN
                            : "text",
                        attribute.getValue())));
    Map<String, Integer> counts = new HashMap<>();
    for (org.jsoup.nodes.Node child : element.childNodes()) {
      String text =
          child instanceof TextNode words
              ? (element.nameIs("pre") || element.nameIs("textarea")
                  ? words.getWholeText()
                  : words.text().strip())
              : child instanceof DataNode data ? data.getWholeData().strip() : "";
      if (child instanceof Element || !text.isEmpty()) {
        String name = child instanceof Element ? child.nodeName() : "text()";
        int place = counts.merge(name, 1, Integer::sum);
        parts.put(
            place == 1 ? name : name + "[" + place + "]",
            child instanceof Element inner
                ? element(inner, depth + 1)
                : new Node.Leaf("text", text));
      }
    }
    if (counts.size() > 1) {
      parts.put(
          SEQUENCE,
          new Node.Leaf(
              "text",
              parts.keySet().stream()
                  .filter(name -> !name.startsWith("@"))
                  .collect(Collectors.joining(" "))));
    }
    return new Node.Fields("element", parts, MARKUP_STEP);
  }

  private void checkDepth(int depth) throws IOException {
    if (depth > limits.maxNesting()) {
      throw new IOException(OpaqueBodyException.TOO_DEEP);
    }
  }
}
