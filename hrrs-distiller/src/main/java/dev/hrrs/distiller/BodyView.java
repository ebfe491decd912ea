package dev.hrrs.distiller;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import java.util.List;
import java.util.function.BiFunction;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * A message's headers and body for a script. The body is decoded when it is asked for, and encoded
 * again only if it changed.
 */
final class BodyView {
  static final List<String> MEMBERS = List.of("headers", "text", "json", "complete");

  /**
   * What views need from their script. {@code parse} and {@code print} are JavaScript functions.
   */
  record Tools(Value parse, Value print, BodyLimits limits) {}

  private final Tools tools;
  private final Headers recordedHeaders;
  private final Payload recorded;
  private final HeadersView headers;
  private boolean decoded;
  private @Nullable BodyText original;
  private @Nullable String text;
  private @Nullable Value json;
  private @Nullable String jsonAsParsed;
  private boolean removed;

  BodyView(Tools tools, Headers headers, Payload payload) {
    this.tools = tools;
    this.recordedHeaders = headers;
    this.recorded = payload;
    this.headers = new HeadersView(headers);
  }

  @Nullable Object get(String member) {
    return switch (member) {
      case "headers" -> headers;
      case "text" -> text();
      case "json" -> json();
      default -> recorded.isComplete();
    };
  }

  /** Returns false for a member that is not the body's to set. */
  boolean set(String member, Value value) {
    if (!member.equals("text") && !member.equals("json")) {
      return false;
    }
    text();
    removed = member.equals("text") && value.isNull();
    json = member.equals("json") ? value : null;
    jsonAsParsed = null;
    text = member.equals("json") ? text : removed ? null : ViewObject.text("text", value);
    return true;
  }

  private @Nullable String text() {
    if (!decoded) {
      decoded = true;
      try {
        original =
            BodyText.decode(
                ContentCodings.decode(recordedHeaders, recorded, tools.limits().maxDecodedBytes()),
                recordedHeaders.first("Content-Type"));
      } catch (OpaqueBodyException opaque) {
        original = null;
      }
      original = original == null || original.isBinary() ? null : original;
      text = original == null ? null : original.text();
    }
    String printed = json == null ? null : tools.print().execute(json).asString();
    return printed == null || printed.equals(jsonAsParsed) ? text : printed;
  }

  private @Nullable Value json() {
    String source = json == null ? text() : null;
    if (source != null && !source.isBlank()) {
      Value parsed = tools.parse().execute(source);
      json = parsed.isNull() ? null : parsed;
      jsonAsParsed = json == null ? null : tools.print().execute(json).asString();
    }
    return json;
  }

  /** The message as the script left it. */
  <T> T build(BiFunction<Headers, Payload, T> builder) {
    String now = decoded ? text() : null;
    if (!removed && (now == null || (original != null && now.equals(original.text())))) {
      return builder.apply(headers.headers, recorded);
    }
    boolean sameCoding =
        original != null
            && now != null
            && headers
                .headers
                .all("Content-Encoding")
                .equals(recordedHeaders.all("Content-Encoding"));
    Headers fitted = sameCoding ? headers.headers : headers.headers.without("Content-Encoding");
    Payload body =
        now == null
            ? Payload.EMPTY.withState(
                Payload.State.REMOVED, recorded.size() + recorded.missingBytes())
            : ContentCodings.encode(
                    fitted,
                    original != null && original.charset().newEncoder().canEncode(now)
                        ? original.encode(now)
                        : now.getBytes(UTF_8))
                .withState(recorded.state(), recorded.missingBytes());
    return builder.apply(ContentCodings.withLengthOf(body, fitted), body);
  }
}
