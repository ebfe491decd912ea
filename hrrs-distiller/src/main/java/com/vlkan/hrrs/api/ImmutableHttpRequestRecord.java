package com.vlkan.hrrs.api;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record, as scripts see it. What the original did not have, such as the response, rides along
 * through {@code toBuilder}. Changes to the header list and the date take effect, as they did
 * there.
 */
@SuppressWarnings("JavaUtilDate") // Scripts are promised a Date.
public final class ImmutableHttpRequestRecord {
  private final HttpRequestRecord base;
  private @Nullable Date timestamp;
  private @Nullable List<?> headers;
  private @Nullable ImmutableHttpRequestPayload payload;

  private ImmutableHttpRequestRecord(HttpRequestRecord base) {
    this.base = base;
  }

  /** For the distiller; scripts cannot reach it. */
  public static ImmutableHttpRequestRecord wrap(HttpRequestRecord record) {
    return new ImmutableHttpRequestRecord(record);
  }

  /** For the distiller; scripts cannot reach it. */
  public HttpRequestRecord unwrap() {
    HttpRequestRecord.Builder record = base.toBuilder();
    if (timestamp != null) {
      record.timestamp(precise(timestamp, base));
    }
    if (headers != null) {
      record.headers(unwrap(headers));
    }
    if (payload != null) {
      Payload body = payload.unwrap();
      // The original has a count but no states, and an unread body must not turn into a cut one.
      boolean sameGap =
          body.missingBytes() > 0 && body.missingBytes() == base.payload().missingBytes();
      record.payload(sameGap ? body.withState(base.payload().state(), body.missingBytes()) : body);
    }
    return record.build();
  }

  private static Headers unwrap(Iterable<?> headers) {
    List<Header> fields = new ArrayList<>();
    for (Object header : headers) {
      if (!(header instanceof ImmutableHttpRequestHeader ours)) {
        throw new IllegalArgumentException(
            "header "
                + fields.size()
                + " of the list is not a header; build it with"
                + " com.vlkan.hrrs.api.ImmutableHttpRequestHeader.builder()");
      }
      fields.add(ours.unwrap());
    }
    return Headers.of(fields);
  }

  /** A Date has only milliseconds, so one that was left alone keeps the record's microseconds. */
  private static Instant precise(Date date, @Nullable HttpRequestRecord origin) {
    return origin != null && origin.timestamp().toEpochMilli() == date.getTime()
        ? origin.timestamp()
        : Instant.ofEpochMilli(date.getTime());
  }

  public static Builder newBuilder() {
    return new Builder(null);
  }

  public static Builder builder() {
    return new Builder(null);
  }

  public Builder toBuilder() {
    return new Builder(this);
  }

  public String getId() {
    return base.id();
  }

  public Date getTimestamp() {
    if (timestamp == null) {
      timestamp = Date.from(base.timestamp());
    }
    return timestamp;
  }

  public String getGroupName() {
    return base.group();
  }

  public String getUri() {
    return base.uri();
  }

  public HttpRequestMethod getMethod() {
    return HttpRequestMethod.valueOf(base.method());
  }

  public List<?> getHeaders() {
    if (headers == null) {
      List<ImmutableHttpRequestHeader> wrapped = new ArrayList<>(base.headers().size());
      base.headers().forEach(header -> wrapped.add(new ImmutableHttpRequestHeader(header)));
      headers = wrapped;
    }
    return headers;
  }

  public ImmutableHttpRequestPayload getPayload() {
    if (payload == null) {
      payload = new ImmutableHttpRequestPayload(base.payload());
    }
    return payload;
  }

  /** The original's early examples use this. */
  public ImmutableHttpRequestRecord withId(String id) {
    return toBuilder().setId(id).build();
  }

  @Override
  public String toString() {
    return base.toString();
  }

  /** Collects the parts of a record. */
  public static final class Builder {
    private final @Nullable ImmutableHttpRequestRecord origin;
    private final HttpRequestRecord.Builder record;
    private @Nullable Date timestamp;
    private @Nullable List<?> headers;
    private @Nullable ImmutableHttpRequestPayload payload;

    private Builder(@Nullable ImmutableHttpRequestRecord origin) {
      this.origin = origin;
      this.record = origin == null ? HttpRequestRecord.builder() : origin.base.toBuilder();
    }

    public Builder setId(String id) {
      record.id(id);
      return this;
    }

    public Builder setTimestamp(Date timestamp) {
      this.timestamp = requireNonNull(timestamp, "a record needs its timestamp");
      return this;
    }

    public Builder setGroupName(String groupName) {
      record.group(groupName);
      return this;
    }

    public Builder setUri(String uri) {
      record.uri(uri);
      return this;
    }

    public Builder setMethod(HttpRequestMethod method) {
      record.method(requireNonNull(method, "a record needs its method").name());
      return this;
    }

    public Builder setHeaders(List<?> headers) {
      this.headers = requireNonNull(headers, "a record needs its headers");
      return this;
    }

    public Builder setPayload(ImmutableHttpRequestPayload payload) {
      this.payload = requireNonNull(payload, "a record needs its payload");
      return this;
    }

    /** Shares the parts that can change in place. A change made after this call still counts. */
    public ImmutableHttpRequestRecord build() {
      if (timestamp != null) {
        record.timestamp(precise(timestamp, origin == null ? null : origin.base));
      }
      ImmutableHttpRequestRecord built = new ImmutableHttpRequestRecord(record.build());
      built.timestamp = timestamp == null && origin != null ? origin.timestamp : timestamp;
      built.payload = payload == null && origin != null ? origin.getPayload() : payload;
      built.headers = headers == null && origin != null ? origin.getHeaders() : headers;
      if (headers != null) {
        unwrap(headers);
        // A JavaScript array would come back without the methods of a Java list.
        built.headers = headers instanceof ArrayList ? headers : new ArrayList<>(headers);
      }
      return built;
    }
  }
}
