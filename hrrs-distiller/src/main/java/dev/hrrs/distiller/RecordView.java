package dev.hrrs.distiller;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** A record as a script's {@code edit} sees and changes it. */
final class RecordView extends ViewObject {
  private static final List<String> MEMBERS =
      Stream.concat(
              Stream.of("id", "timestamp", "group", "method", "uri", "client", "response", "clone"),
              BodyView.MEMBERS.stream())
          .toList();
  private static final List<String> RESPONSE_MEMBERS =
      Stream.concat(Stream.of("status", "durationMillis"), BodyView.MEMBERS.stream()).toList();

  private final BodyView.Tools tools;
  private final BodyView body;
  private HttpRequestRecord record;
  private @Nullable ResponseView response;

  RecordView(BodyView.Tools tools, HttpRequestRecord record) {
    this.tools = tools;
    this.record = record;
    this.body = new BodyView(tools, record.headers(), record.payload());
    RecordedResponse recorded = record.response();
    this.response = recorded == null ? null : new ResponseView(tools, recorded);
  }

  @Override
  List<String> members() {
    return MEMBERS;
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
      case "response" -> response;
      case "clone" -> (ProxyExecutable) arguments -> new RecordView(tools, toRecord());
      default -> body.get(key);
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
      case "response" -> {
        if (!value.isNull()) {
          throw new IllegalArgumentException(
              "response can only be set to null; change its members instead");
        }
        response = null;
      }
      default -> {
        if (!body.set(key, value)) {
          super.putMember(key, value);
        }
      }
    }
  }

  HttpRequestRecord toRecord() {
    return body.build(
        (headers, payload) ->
            record.toBuilder()
                .headers(headers)
                .payload(payload)
                .response(response == null ? null : response.toResponse())
                .build());
  }

  private static final class ResponseView extends ViewObject {
    private final RecordedResponse recorded;
    private final BodyView body;
    private int status;

    ResponseView(BodyView.Tools tools, RecordedResponse recorded) {
      this.recorded = recorded;
      this.body = new BodyView(tools, recorded.headers(), recorded.payload());
      this.status = recorded.status();
    }

    @Override
    List<String> members() {
      return RESPONSE_MEMBERS;
    }

    @Override
    public @Nullable Object getMember(String key) {
      Duration took = recorded.duration();
      return switch (key) {
        case "status" -> status;
        case "durationMillis" -> took == null ? null : (double) took.toNanos() / 1e6;
        default -> body.get(key);
      };
    }

    @Override
    public void putMember(String key, Value value) {
      if (key.equals("status") && value.fitsInInt()) {
        status = value.asInt();
      } else if (!body.set(key, value)) {
        super.putMember(key, value);
      }
    }

    RecordedResponse toResponse() {
      return body.build(
          (headers, payload) ->
              RecordedResponse.of(status, headers, payload)
                  .withTrailers(recorded.trailers())
                  .withDuration(recorded.duration()));
    }
  }
}
