package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.HeadLimit;
import dev.hrrs.streams.spi.Messages;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One message of GoReplay's files, middleware and topics: a line {@code type id nanoseconds
 * [latency]}, and raw HTTP.
 *
 * @param nanos when the message began
 * @param latencyNanos how long the message took to arrive, or a replay's round trip; -1 if unknown
 * @param fromCache our own mark, a fifth field that GoReplay ignores
 */
public record GorMessage(
    int type, String id, long nanos, long latencyNanos, boolean fromCache, HttpMessage http) {
  public static final int REQUEST = 1;
  public static final int RESPONSE = 2;
  public static final int REPLAYED = 3;
  private static final Pattern FIRST_LINE =
      Pattern.compile(
          "([123]) +(\\S+) +(-?\\d{1,19})(?: +(-?\\d{1,18}|[1-8]\\d{18})(?!\\S))?("
              + " from-cache\\b)?[^\\n"
              + "]*+");

  /** Stands for the protocol of a message that is bare bytes. */
  private static final String BINARY = "binary";

  /** Says what is wrong by an IllegalArgumentException. */
  public static GorMessage parse(byte[] bytes, int from, int to) {
    return parse(bytes, from, to, false);
  }

  /** Nothing in a message tells that it is of the {@code binary} protocol. */
  public static GorMessage parse(byte[] bytes, int from, int to, boolean binary) {
    int start = from + Text.byteOrderMarkLength(bytes, from, to);
    while (start < to && bytes[start] >= 0 && bytes[start] <= ' ') {
      start++;
    }
    int end = start;
    while (end < to && bytes[end] != '\n') {
      end++;
    }
    Matcher line = FIRST_LINE.matcher(new String(bytes, start, end - start, UTF_8));
    if (!line.matches()) {
      throw new IllegalArgumentException("the message does not start with 'type id nanoseconds'");
    }
    int type = Integer.parseInt(line.group(1));
    HttpMessage http =
        end >= to
            ? null
            : binary
                ? bare(type, Payload.adopt(Arrays.copyOfRange(bytes, end + 1, to)))
                : HttpMessage.parse(bytes, end + 1, to);
    if (http == null || http.head().isRequest() != (type == REQUEST)) {
      throw new IllegalArgumentException(
          "the message holds no HTTP " + (type == REQUEST ? "request" : "response"));
    }
    return new GorMessage(
        type,
        line.group(2),
        Long.parseLong(line.group(3)),
        line.group(4) == null ? -1 : Long.parseLong(line.group(4)),
        line.group(5) != null,
        http);
  }

  private static HttpMessage bare(int type, Payload bytes) {
    return new HttpMessage(
        type == REQUEST
            ? new MessageHead("DATA", "/", 0, BINARY, Headers.EMPTY)
            : new MessageHead("", "", Messages.DONE, BINARY, Headers.EMPTY),
        bytes,
        Headers.EMPTY);
  }

  private boolean isBinary() {
    return http.head().protocol().equals(BINARY);
  }

  /** A raw message, in the binary protocol. */
  static GorMessage rawRequest(String id, HttpRequestRecord record) {
    return new GorMessage(REQUEST, id, nanos(record), 0, false, bare(REQUEST, record.payload()));
  }

  public static GorMessage request(String id, HttpRequestRecord record)
      throws RecordRejectedException {
    Messages.requireHttp(record, "GoReplay's format");
    return new GorMessage(
        REQUEST, id, nanos(record), 0, record.isFromCache(), HttpMessage.request(record));
  }

  public static GorMessage response(
      int type, String id, HttpRequestRecord record, RecordedResponse response) {
    Duration duration = response.duration();
    long latency = duration == null ? 0 : TimeUnit.NANOSECONDS.convert(duration);
    HttpMessage http =
        record.kind() == RecordKind.RAW
            ? bare(type, response.payload())
            : HttpMessage.response(record, response);
    // A record knows only when its response ended, so that is taken to have come all at once.
    return type == REPLAYED
        ? new GorMessage(type, id, nanos(record), latency, false, http)
        : new GorMessage(type, id, nanos(record) + latency, 0, false, http);
  }

  private static long nanos(HttpRequestRecord record) {
    return TimeUnit.NANOSECONDS.convert(Duration.between(Instant.EPOCH, record.timestamp()));
  }

  /** A record's id as the first line can hold it. */
  public static String idOf(HttpRequestRecord record) {
    return record.id().isEmpty() ? "-" : record.id().replaceAll("[\\s\\p{Cntrl}]", "_");
  }

  public List<ByteBuffer> toParts() throws RecordRejectedException {
    List<ByteBuffer> parts =
        new ArrayList<>(isBinary() ? List.of(http.payload().asByteBuffer()) : http.toParts());
    parts.add(
        0,
        UTF_8.encode(
            type
                + " "
                + id
                + " "
                + nanos
                + " "
                + latencyNanos
                + (fromCache ? " from-cache\n" : "\n")));
    return parts;
  }

  public byte[] toBytes() throws RecordRejectedException {
    return HttpMessage.join(toParts());
  }

  /** This request, with a response if there is one. */
  public HttpRequestRecord toRecord(@Nullable GorMessage response) {
    long took = response == null ? 0 : nanosUntilEndOf(response);
    // Such a message doesn't tell its connection, and GoReplay sends each on one of its own.
    HttpRequestRecord.Builder request =
        isBinary()
            ? HttpRequestRecord.builder()
                .scheme("tcp")
                .method("DATA")
                .uri("/")
                .payload(http.payload())
                .connection(id)
                .headers(Messages.halfClosing(Headers.EMPTY))
            : http.toRecord();
    return request
        .id(id)
        .fromCache(fromCache)
        .timestamp(Instant.EPOCH.plusNanos(nanos))
        .response(
            response == null
                ? null
                : response.http.toResponse().withDuration(took > 0 ? Duration.ofNanos(took) : null))
        .build();
  }

  private long nanosUntilEndOf(GorMessage response) {
    if (response.type == REPLAYED) {
      // Many versions swap the start and the round trip.
      return Math.min(response.nanos, response.latencyNanos);
    }
    long wait = response.nanos - nanos;
    // Early GoReplay gave a request no such field, and counted a response's from the request.
    // Release 1 of HRRS did so too, and gave the response's end as its time.
    boolean countsFromRequest =
        latencyNanos < 0 || (latencyNanos == 0 && response.latencyNanos == wait);
    return countsFromRequest
        ? Math.max(wait, response.latencyNanos)
        : wait + Math.max(0, response.latencyNanos);
  }

  /** Why a request is over the limit on heads, or null if it is not. */
  public @Nullable String headExcess(ReadOptions options) {
    return type == REQUEST ? HeadLimit.excess(toRecord(null), options) : null;
  }
}
