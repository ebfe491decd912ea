package dev.hrrs.distiller;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * A message's headers and body for a script. The body is decoded when it is asked for, and encoded
 * again only if it changed.
 */
final class BodyView {
  static final List<String> MEMBERS = List.of("headers", "text", "json", "bytes", "complete");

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
  private boolean statesLength = true;
  private byte @Nullable [] bytes;

  BodyView(Tools tools, Headers headers, Payload payload) {
    this.tools = tools;
    this.recordedHeaders = headers;
    this.recorded = payload;
    this.headers = new HeadersView(headers);
  }

  BodyView(Tools tools, HttpRequestRecord record) {
    this(tools, record.headers(), record.payload());
    statesLength = record.kind() == RecordKind.HTTP;
  }

  @Nullable Object get(String member) {
    return switch (member) {
      case "headers" -> headers;
      case "text" -> text();
      case "json" -> json();
      case "bytes" -> bytes();
      default -> recorded.isComplete();
    };
  }

  /** Returns false for a member that is not the body's to set. */
  boolean set(String member, Value value) {
    if (member.equals("bytes")) {
      bytes = bytesOf(value);
      return true;
    }
    if (!member.equals("text") && !member.equals("json")) {
      return false;
    }
    bytes = null;
    text();
    removed = member.equals("text") && value.isNull();
    json = member.equals("json") ? value : null;
    jsonAsParsed = null;
    text = member.equals("json") ? text : removed ? null : ViewObject.text("text", value);
    return true;
  }

  /** A copy, as numbers from 0 to 255, and with any content coding still on. */
  private Value bytes() {
    byte[] now = build((fitted, payload) -> payload.bytes());
    return tools
        .parse()
        .execute(Arrays.toString(IntStream.range(0, now.length).map(i -> now[i] & 0xff).toArray()));
  }

  private static byte[] bytesOf(Value array) {
    if (!array.hasArrayElements()) {
      throw new IllegalArgumentException("bytes must be an array of numbers from 0 to 255");
    }
    byte[] values = new byte[Math.toIntExact(array.getArraySize())];
    for (int i = 0; i < values.length; i++) {
      Value item = array.getArrayElement(i);
      if (!item.fitsInInt() || item.asInt() < Byte.MIN_VALUE || item.asInt() > 255) {
        throw new IllegalArgumentException("bytes[" + i + "] is not a number from 0 to 255");
      }
      values[i] = (byte) item.asInt();
    }
    return values;
  }

  private Headers withLength(Payload body, Headers given) {
    return statesLength ? ContentCodings.withLengthOf(body, given) : given;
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
    if (bytes != null) {
      Payload set = Payload.of(bytes);
      return builder.apply(withLength(set, headers.headers), set);
    }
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
    return builder.apply(withLength(body, fitted), body);
  }
}
