package dev.hrrs.distiller;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** A record as a script's {@code edit} sees and changes it. */
final class RecordView extends ViewObject {
  private static final List<String> MEMBERS =
      Stream.concat(
              Stream.of(
                  "id",
                  "timestamp",
                  "group",
                  "method",
                  "uri",
                  "client",
                  "scheme",
                  "connection",
                  "direction",
                  "parent",
                  "topic",
                  "fields",
                  "response",
                  "clone"),
              BodyView.MEMBERS.stream())
          .toList();
  private static final List<String> RESPONSE_MEMBERS =
      Stream.concat(Stream.of("status", "durationMillis"), BodyView.MEMBERS.stream()).toList();

  private final BodyView.Tools tools;
  private final FieldsView fields;
  private BodyView body;
  private HttpRequestRecord record;
  private FormatView ofFormat;
  private @Nullable ResponseView response;

  RecordView(BodyView.Tools tools, HttpRequestRecord record) {
    this.tools = tools;
    this.record = record;
    this.fields = new FieldsView(tools, record.fields());
    this.body = new BodyView(tools, record);
    RecordedResponse recorded = record.response();
    this.ofFormat = new FormatView(tools, record, format -> format.members(record));
    this.response =
        recorded == null
            ? null
            : new ResponseView(
                tools,
                recorded,
                new FormatView(tools, record, format -> format.members(record, recorded)));
  }

  @Override
  List<String> members() {
    return ofFormat.after(MEMBERS);
  }

  @Override
  public @Nullable Object getMember(String key) {
    return switch (key) {
      case "id" -> record.id();
      case "timestamp" -> record.timestamp().toString();
      case "group" -> record.group();
      case "method" -> record.method();
      case "uri" -> record.uri();
      case "client" -> record.client();
      case "scheme" -> record.scheme();
      case "connection" -> record.connection();
      case "direction" -> record.direction() == null ? null : record.direction().label();
      case "parent" -> record.parent();
      case "topic" -> Messages.topicOf(record);
      case "fields" -> fields.get();
      case "response" -> response;
      case "clone" -> (ProxyExecutable) arguments -> new RecordView(tools, toRecord());
      default -> ofFormat.has(key) ? ofFormat.get(key) : body.get(key);
    };
  }

  @Override
  public void putMember(String key, Value value) {
    switch (key) {
      case "id" -> record = record.toBuilder().id(text(key, value)).build();
      case "timestamp" ->
          record =
              record.toBuilder()
                  .timestamp(
                      value.isInstant() ? value.asInstant() : Units.instant(text(key, value)))
                  .build();
      case "group" -> record = record.toBuilder().group(text(key, value)).build();
      case "method" -> record = record.toBuilder().method(text(key, value)).build();
      case "uri" -> record = RecordValues.withUri(record, text(key, value));
      case "client" ->
          record = record.toBuilder().client(value.isNull() ? null : text(key, value)).build();
      case "topic" -> record = Messages.withTopic(record, text(key, value));
      case "fields" -> fields.set(value);
      case "response" -> response = value.isNull() ? null : responseOf(value);
      default -> {
        if (ofFormat.has(key) && !value.isNull()) {
          record =
              requireNonNull(MessageFormat.of(record))
                  .withMember(toRecord(), ofFormat.resolve(key), text(key, value));
          body = new BodyView(tools, record);
          ofFormat = new FormatView(tools, record, format -> format.members(record));
        } else if (!body.set(key, value)) {
          super.putMember(key, value);
        }
      }
    }
  }

  /** From an object such as {@code {status: 201, headers: {...}, json: {...}}}. */
  private ResponseView responseOf(Value given) {
    if (given.isProxyObject() && given.asProxyObject() instanceof ResponseView same) {
      return same;
    }
    if (!given.hasMembers() || given.isString() || given.hasArrayElements()) {
      throw new IllegalArgumentException(
          "response must be null, or an object such as {status: 200, text: 'ok'}");
    }
    List<Header> headers = new ArrayList<>();
    if (given.hasMember("headers")) {
      Value named = given.getMember("headers");
      named
          .getMemberKeys()
          .forEach(
              name ->
                  headers.add(new Header(name, text("a header's value", named.getMember(name)))));
    }
    if (given.hasMember("json") && Headers.of(headers).first("Content-Type") == null) {
      headers.add(new Header("Content-Type", "application/json"));
    }
    ResponseView made =
        new ResponseView(
            tools,
            RecordedResponse.of(200, Headers.of(headers), Payload.EMPTY),
            new FormatView(tools, record, format -> Map.of()));
    given.getMemberKeys().stream()
        .filter(name -> !name.equals("headers"))
        .forEach(name -> made.putMember(name, given.getMember(name)));
    return made;
  }

  HttpRequestRecord toRecord() {
    ofFormat.requireUnchanged();
    return body.build(
        (headers, payload) ->
            record.toBuilder()
                .headers(headers)
                .payload(payload)
                .fields(fields.build())
                .response(response == null ? null : response.toResponse())
                .build());
  }

  private static final class ResponseView extends ViewObject {
    private final RecordedResponse recorded;
    private final BodyView body;
    private final FormatView ofFormat;
    private int status;

    ResponseView(BodyView.Tools tools, RecordedResponse recorded, FormatView ofFormat) {
      this.ofFormat = ofFormat;
      this.recorded = recorded;
      this.body = new BodyView(tools, recorded.headers(), recorded.payload());
      this.status = recorded.status();
    }

    @Override
    List<String> members() {
      return ofFormat.after(RESPONSE_MEMBERS);
    }

    @Override
    public @Nullable Object getMember(String key) {
      Duration took = recorded.duration();
      return switch (key) {
        case "status" -> status;
        case "durationMillis" -> took == null ? null : (double) took.toNanos() / 1e6;
        default -> ofFormat.has(key) ? ofFormat.get(key) : body.get(key);
      };
    }

    @Override
    public void putMember(String key, Value value) {
      if (key.equals("status") && value.fitsInInt()) {
        status = value.asInt();
      } else if (ofFormat.has(key) && !value.isNull()) {
        throw FormatView.readOnly(key);
      } else if (!body.set(key, value)) {
        super.putMember(key, value);
      }
    }

    RecordedResponse toResponse() {
      ofFormat.requireUnchanged();
      return body.build(
          (headers, payload) ->
              RecordedResponse.of(status, headers, payload)
                  .withTrailers(recorded.trailers())
                  .withDuration(recorded.duration()));
    }
  }
}
