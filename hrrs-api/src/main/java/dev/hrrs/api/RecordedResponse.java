package dev.hrrs.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The immutable answer to a recorded request. */
public final class RecordedResponse {
  /** Well within what nanoseconds in a long can hold. */
  private static final Duration LONGEST = Duration.ofDays(3650);

  private final int status;
  private final Headers headers;
  private final Payload payload;
  private final Headers trailers;
  private final @Nullable Duration duration;

  private RecordedResponse(
      int status, Headers headers, Payload payload, Headers trailers, @Nullable Duration duration) {
    if (status < 0 || status > 999) {
      throw new IllegalArgumentException("status " + status + " is not between 0 and 999");
    }
    this.status = status;
    this.headers = requireNonNull(headers, "headers");
    this.payload = requireNonNull(payload, "payload");
    this.trailers = requireNonNull(trailers, "trailers");
    this.duration = duration;
  }

  public static RecordedResponse of(int status, Headers headers, Payload payload) {
    return new RecordedResponse(status, headers, payload, Headers.EMPTY, null);
  }

  public int status() {
    return status;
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

  /** From the request's arrival to the response's end, to the microsecond; null if unknown. */
  public @Nullable Duration duration() {
    return duration;
  }

  public RecordedResponse withHeaders(Headers headers) {
    return new RecordedResponse(status, headers, payload, trailers, duration);
  }

  public RecordedResponse withPayload(Payload payload) {
    return new RecordedResponse(status, headers, payload, trailers, duration);
  }

  public RecordedResponse withTrailers(Headers trailers) {
    return new RecordedResponse(status, headers, payload, trailers, duration);
  }

  /** One that cannot be right, as after a clock was set back, counts as unknown. */
  public RecordedResponse withDuration(@Nullable Duration duration) {
    Duration micros =
        duration == null || duration.isNegative() || duration.compareTo(LONGEST) > 0
            ? null
            : duration.truncatedTo(ChronoUnit.MICROS);
    return new RecordedResponse(status, headers, payload, trailers, micros);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RecordedResponse that
        && status == that.status
        && headers.equals(that.headers)
        && payload.equals(that.payload)
        && trailers.equals(that.trailers)
        && Objects.equals(duration, that.duration);
  }

  @Override
  public int hashCode() {
    return Objects.hash(status, headers, payload, trailers, duration);
  }

  @Override
  public String toString() {
    return status + " (" + payload + ")";
  }
}
