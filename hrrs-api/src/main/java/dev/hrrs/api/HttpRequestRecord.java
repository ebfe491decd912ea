package dev.hrrs.api;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One immutable request or message, with its response where that was seen. */
public final class HttpRequestRecord {
  private final String id;
  private final Instant timestamp;
  private final String group;
  private final String method;
  private final String uri;
  private final Headers headers;
  private final Payload payload;
  private final Headers trailers;
  private final @Nullable RecordedResponse response;
  private final @Nullable String connection;
  private final @Nullable String client;
  private final @Nullable String protocol;
  private final @Nullable String scheme;
  private final boolean fromCache;
  private final @Nullable Direction direction;
  private final @Nullable String parent;
  private final Map<String, Object> fields;
  private final RecordKind kind;
  private final Receipt receipt;

  private HttpRequestRecord(Builder builder) {
    id = required(builder.id, "id");
    timestamp = required(builder.timestamp, "timestamp").truncatedTo(ChronoUnit.MICROS);
    group = required(builder.group, "group");
    method = required(builder.method, "method");
    uri = required(builder.uri, "uri");
    headers = required(builder.headers, "headers");
    payload = required(builder.payload, "payload");
    trailers = required(builder.trailers, "trailers");
    response = builder.response;
    connection = builder.connection;
    client = builder.client;
    protocol = builder.protocol;
    scheme = builder.scheme;
    fromCache = builder.fromCache;
    direction = builder.direction;
    parent = builder.parent;
    fields = builder.fields;
    kind = RecordKind.of(scheme, method);
    receipt = required(builder.receipt, "receipt");
    if (!HttpSyntax.isToken(method)) {
      throw new IllegalArgumentException(Text.quote(method) + " is not an HTTP method");
    }
  }

  private static <T> T required(@Nullable T value, String name) {
    if (value == null) {
      throw new IllegalArgumentException("a record needs its " + name);
    }
    return value;
  }

  /** Starts a record. Its id, timestamp, method and URI are required. */
  public static Builder builder() {
    return new Builder();
  }

  public Builder toBuilder() {
    Builder copy = new Builder();
    copy.fields = fields;
    return copy.id(id)
        .timestamp(timestamp)
        .group(group)
        .method(method)
        .uri(uri)
        .headers(headers)
        .payload(payload)
        .trailers(trailers)
        .response(response)
        .connection(connection)
        .client(client)
        .protocol(protocol)
        .scheme(scheme)
        .fromCache(fromCache)
        .direction(direction)
        .parent(parent)
        .receipt(receipt);
  }

  /**
   * How the record's store hears that it has been dealt with. It is neither stored nor compared.
   */
  public Receipt receipt() {
    return receipt;
  }

  /** This record with another receipt. */
  public HttpRequestRecord withReceipt(Receipt other) {
    return receipt.equals(other) ? this : toBuilder().receipt(other).build();
  }

  public String id() {
    return id;
  }

  /** When the request arrived, to the microsecond. */
  public Instant timestamp() {
    return timestamp;
  }

  /** The name that reports gather this request under. May be empty. */
  public String group() {
    return group;
  }

  public String method() {
    return method;
  }

  /** The request target as it was on the wire, query included, not decoded. */
  public String uri() {
    return uri;
  }

  public Headers headers() {
    return headers;
  }

  public Payload payload() {
    return payload;
  }

  public Headers trailers() {
    return trailers;
  }

  public @Nullable RecordedResponse response() {
    return response;
  }

  /** An opaque name, shared by the requests that came over one connection. */
  public @Nullable String connection() {
    return connection;
  }

  /** The client's address, without a port. */
  public @Nullable String client() {
    return client;
  }

  /** Such as {@code HTTP/1.1}. */
  public @Nullable String protocol() {
    return protocol;
  }

  /** {@code http} or {@code https}; for a message, such as {@code ws} or {@code postgresql}. */
  public @Nullable String scheme() {
    return scheme;
  }

  /** Whether the client answered this request from its own cache, so that no server saw it. */
  public boolean isFromCache() {
    return fromCache;
  }

  public RecordKind kind() {
    return kind;
  }

  /** Null for what a client sent. */
  public @Nullable Direction direction() {
    return direction;
  }

  /** The id of a WebSocket's upgrade, or of the request that caused an outgoing call. */
  public @Nullable String parent() {
    return parent;
  }

  /**
   * A telegram's values, in order. Each is a Long, BigDecimal, String, Boolean or {@link Payload},
   * or a list of those.
   */
  public Map<String, Object> fields() {
    return fields;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HttpRequestRecord that && parts().equals(that.parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  private List<@Nullable Object> parts() {
    return Arrays.asList(
        id,
        timestamp,
        group,
        method,
        uri,
        headers,
        payload,
        trailers,
        response,
        connection,
        client,
        protocol,
        scheme,
        fromCache,
        direction,
        parent,
        fields);
  }

  /** Leaves out the query, headers and bodies, which hold secrets and would end up in logs. */
  @Override
  public String toString() {
    return id
        + " "
        + method
        + " "
        + HttpSyntax.path(uri)
        + (response == null ? "" : " -> " + response);
  }

  /** Collects the parts of a record. */
  public static final class Builder {
    private @Nullable String id;
    private @Nullable Instant timestamp;
    private String group = "";
    private @Nullable String method;
    private @Nullable String uri;
    private Headers headers = Headers.EMPTY;
    private Payload payload = Payload.EMPTY;
    private Headers trailers = Headers.EMPTY;
    private @Nullable RecordedResponse response;
    private @Nullable String connection;
    private @Nullable String client;
    private @Nullable String protocol;
    private @Nullable String scheme;
    private boolean fromCache;
    private @Nullable Direction direction;
    private @Nullable String parent;
    private Map<String, Object> fields = Map.of();
    private Receipt receipt = Receipt.NONE;

    private Builder() {}

    public Builder id(String id) {
      this.id = id;
      return this;
    }

    public Builder timestamp(Instant timestamp) {
      this.timestamp = timestamp;
      return this;
    }

    public Builder group(String group) {
      this.group = group;
      return this;
    }

    public Builder method(String method) {
      this.method = method;
      return this;
    }

    public Builder uri(String uri) {
      this.uri = uri;
      return this;
    }

    public Builder headers(Headers headers) {
      this.headers = headers;
      return this;
    }

    public Builder payload(Payload payload) {
      this.payload = payload;
      return this;
    }

    public Builder trailers(Headers trailers) {
      this.trailers = trailers;
      return this;
    }

    public Builder response(@Nullable RecordedResponse response) {
      this.response = response;
      return this;
    }

    public Builder connection(@Nullable String connection) {
      this.connection = connection;
      return this;
    }

    public Builder client(@Nullable String client) {
      this.client = client;
      return this;
    }

    public Builder protocol(@Nullable String protocol) {
      this.protocol = protocol;
      return this;
    }

    public Builder receipt(Receipt value) {
      receipt = value;
      return this;
    }

    public Builder scheme(@Nullable String scheme) {
      this.scheme = scheme;
      return this;
    }

    public Builder fromCache(boolean fromCache) {
      this.fromCache = fromCache;
      return this;
    }

    public Builder direction(@Nullable Direction direction) {
      this.direction = direction;
      return this;
    }

    public Builder parent(@Nullable String parent) {
      this.parent = parent;
      return this;
    }

    public Builder fields(Map<String, ?> values) {
      Map<String, Object> copy = new LinkedHashMap<>();
      values.forEach(
          (name, value) ->
              copy.put(
                  name,
                  value instanceof List<?> items
                      ? items.stream().map(item -> scalar(name, item)).toList()
                      : scalar(name, value)));
      fields = Collections.unmodifiableMap(copy);
      return this;
    }

    private static Object scalar(String name, Object value) {
      if (value instanceof Long
          || value instanceof String
          || value instanceof BigDecimal
          || value instanceof Payload
          || value instanceof Boolean) {
        return value;
      }
      throw new IllegalArgumentException(
          "the field " + Text.quote(name) + " has a type that no record holds");
    }

    public HttpRequestRecord build() {
      return new HttpRequestRecord(this);
    }
  }
}
