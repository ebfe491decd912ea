package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Descriptors.Descriptor;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.content.spi.protobuf.GrpcFrames;
import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.diff.BodyComparator;
import dev.hrrs.diff.Node;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads responses and requests for comparison. For one thread at a time. */
public final class MessageReader {

  /** How a message was carried, and not what it says. */
  private static final Set<String> CARRIAGE =
      Set.of(
          "date",
          "connection",
          "keep-alive",
          "transfer-encoding",
          "content-length",
          "content-encoding",
          "trailer",
          "sec-websocket-accept",
          "grpc-encoding");

  private static final Part NO_HEADERS = Part.ofFields(Part.HEADERS, "", List.of());
  private static final Part NO_TARGET = Part.leaf(Part.TEXT, "", "");

  private final List<BodyComparator> plugged =
      ServiceLoader.load(BodyComparator.class).stream().map(ServiceLoader.Provider::get).toList();
  private final SimilarJsonReader jsonReader = new SimilarJsonReader();
  private final Map<String, InstanceNames> instances = new LruMap<>(64);
  private final BodyLimits limits;
  private final ProtobufTypes protobufTypes;
  private final SameValues same;
  private boolean lackedType;

  public MessageReader(BodyLimits limits, ProtobufTypes protobufTypes, SameValues same) {
    this.same = same;
    this.limits = limits;
    this.protobufTypes = protobufTypes;
  }

  /** The messages that follow are about another request than those before. */
  public void startRequest() {
    jsonReader.startRequest();
  }

  /** Whether there were descriptors, and a message that they don't describe. */
  public boolean lackedType() {
    return lackedType;
  }

  /** {@code authority} is the instance's own, which it may put into links. */
  public ComparedMessage response(
      RecordedResponse response, HttpRequestRecord request, @Nullable String authority) {
    InstanceNames names =
        instances.computeIfAbsent(requireNonNullElse(authority, ""), InstanceNames::new);
    if (request.kind() == RecordKind.HTTP) {
      return read(response, names, request.uri(), false);
    }
    MessageFormat format = MessageFormat.of(request);
    String outcome =
        format != null
            ? format.outcome(response)
            : response.status() == Messages.NO_PUSH
                ? "no push"
                : Messages.isPush(request) ? "a push" : "an answer";
    return message(
        request,
        outcome,
        response.payload(),
        names,
        format == null ? null : () -> format.compared(request, response));
  }

  public ComparedMessage message(HttpRequestRecord request) {
    MessageFormat format = MessageFormat.of(request);
    return message(
        request,
        "",
        request.payload(),
        new InstanceNames(""),
        format == null ? null : () -> format.compared(request));
  }

  /** Only a WebSocket's text is read as a body of HTTP would be. Raw bytes count as they are. */
  private ComparedMessage message(
      HttpRequestRecord request,
      String outcome,
      Payload payload,
      InstanceNames names,
      @Nullable Supplier<Map<String, @Nullable Object>> values) {
    byte[] bytes =
        values != null
            ? payload.bytes()
            : same.inOctets(names.hide(new String(payload.bytes(), ISO_8859_1)))
                .getBytes(ISO_8859_1);
    ComparedBody body =
        new ComparedBody(
            bytes,
            Headers.EMPTY,
            payload,
            true,
            whole ->
                values != null
                    ? MessageParts.of(values, same, whole.isCut())
                    : !BodyText.isText(bytes) || whole.text() == null
                        ? MessageParts.ofBytes(bytes, whole.isCut())
                        : request.kind() == RecordKind.WEBSOCKET
                            ? structure(whole, "", false)
                            : null);
    return new ComparedMessage(
        Part.leaf(Part.STATUS, "", outcome), NO_HEADERS, body, "", NO_TARGET);
  }

  public ComparedMessage request(Headers headers, Payload payload, String target) {
    ComparedMessage message =
        read(RecordedResponse.of(0, headers, payload), new InstanceNames(""), target, true);
    return new ComparedMessage(
        message.status(), message.headers(), message.body(), "", Part.leaf(Part.TEXT, "", target));
  }

  private ComparedMessage read(
      RecordedResponse message, InstanceNames names, String target, boolean request) {
    Headers headers = message.headers();
    String type = headers.first("Content-Type");
    String boundary = type == null ? null : HttpSyntax.boundary(type);
    UnaryOperator<String> neutral =
        text ->
            same.inOctets(
                names.hide(
                    boundary == null || boundary.length() < 8
                        ? text
                        : text.replace(boundary, "boundary")));
    byte[] bytes;
    boolean decoded = true;
    try {
      bytes =
          message.payload().isComplete()
              ? ContentCodings.decode(headers, message.payload(), limits.maxDecodedBytes())
              : ContentCodings.decodeStart(headers, message.payload(), limits.maxDecodedBytes());
    } catch (OpaqueBodyException opaque) {
      bytes = message.payload().bytes();
      decoded = false;
    }
    if (decoded && BodyKind.of(type) != BodyKind.OPAQUE) {
      bytes = neutral.apply(new String(bytes, ISO_8859_1)).getBytes(ISO_8859_1);
    }
    return new ComparedMessage(
        Part.leaf(Part.STATUS, "", Integer.toString(message.status())),
        headers(message, names, neutral, decoded),
        new ComparedBody(
            bytes, headers, message.payload(), decoded, body -> structure(body, target, request)),
        requireNonNullElse(headers.first("Date"), ""),
        NO_TARGET);
  }

  private static Part headers(
      RecordedResponse message,
      InstanceNames names,
      UnaryOperator<String> neutral,
      boolean decoded) {
    Map<String, String> values = new TreeMap<>();
    List<Part> fields = new ArrayList<>();
    for (Header header :
        Stream.concat(message.headers().asList().stream(), message.trailers().asList().stream())
            .toList()) {
      String name = header.name().toLowerCase(Locale.ROOT);
      String value = neutral.apply(header.value());
      if (name.equals("set-cookie")) {
        CookieSyntax.inSetCookie(value).forEach(cookie -> fields.add(cookie(cookie, names)));
      } else if (!CARRIAGE.contains(name) || (!decoded && name.equals("content-encoding"))) {
        values.merge(name, value, (first, next) -> first + ", " + next);
      }
    }
    values.forEach((name, value) -> fields.add(Part.leaf(Part.TEXT, name, value)));
    return Part.ofFields(Part.HEADERS, "", fields);
  }

  private static Part cookie(CookieSyntax.Cookie cookie, InstanceNames names) {
    List<Part> attributes = new ArrayList<>();
    for (String attribute : cookie.attributes().split(";", -1)) {
      String[] pair = attribute.split("=", 2);
      if (!attribute.isBlank()) {
        String name = pair[0].strip().toLowerCase(Locale.ROOT);
        String value = pair[pair.length - 1].strip();
        attributes.add(
            Part.leaf(
                Part.TEXT,
                name,
                name.equals("path") || name.equals("expires")
                    ? value
                    : value.toLowerCase(Locale.ROOT)));
      }
    }
    return new Part(
        Part.COOKIE,
        "set-cookie." + names.hideInCookieName(cookie.name()),
        Escaping.PERCENT.decode(cookie.value()),
        attributes,
        List.of());
  }

  private @Nullable Part structure(ComparedBody body, String target, boolean request) {
    String type = body.headers().first("Content-Type");
    String mediaType = HttpSyntax.mediaType(type);
    for (BodyComparator comparator : body.isCut() ? List.<BodyComparator>of() : plugged) {
      Node node = comparator.read(mediaType, body.bytes());
      if (node != null) {
        return convert("", node);
      }
    }
    if (GrpcFrames.isProtobuf(mediaType)) {
      Descriptor known = protobufTypes.typeOf(body.headers(), target, request);
      lackedType |= known == null && !protobufTypes.isEmpty();
      return ProtobufParts.read(body.headers(), body.bytes(), known, body.isCut(), limits);
    }
    String text = body.text();
    if (text == null) {
      return null;
    }
    if (body.isEventStream()) {
      return OutlineParts.events(text, body.isCut());
    }
    BodyKind kind = BodyKind.of(type);
    // Many servers call whatever they print HTML or plain text.
    String start = text.stripLeading();
    Part json =
        kind == BodyKind.JSON || start.startsWith("{") || start.startsWith("[")
            ? jsonReader.read(text, limits.maxNesting(), body.isCut())
            : null;
    return json != null
        ? json
        : switch (kind) {
          case HTML, XML -> OutlineParts.markup(text, kind == BodyKind.HTML, body.isCut());
          case FORM -> body.isCut() ? null : OutlineParts.query(text, "");
          default -> null;
        };
  }

  private static Part convert(String name, Node node) {
    if (node instanceof Node.Leaf leaf) {
      return Part.leaf(leaf.type(), name, leaf.value());
    }
    if (node instanceof Node.Fields object) {
      return Part.ofFields(
              object.type(),
              name,
              object.fields().entrySet().stream()
                  .map(field -> convert(field.getKey(), field.getValue()))
                  .toList())
          .spelledBy(object.step());
    }
    return Part.ofItems(
        Part.ARRAY,
        name,
        ((Node.Items) node).items().stream().map(item -> convert("", item)).toList());
  }
}
