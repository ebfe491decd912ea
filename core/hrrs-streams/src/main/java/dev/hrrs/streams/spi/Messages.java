package dev.hrrs.streams.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the records of every protocol but HTTP have in common. */
public final class Messages {
  /**
   * On a request or a response: a transaction was open before or after it. Its value tells one
   * round from the next.
   */
  public static final String TRANSACTION = "Transaction";

  /** The status of a message that was answered, or needed no answer. */
  public static final int DONE = 200;

  /** The status of a recorded push that a target did not send. */
  public static final int NO_PUSH = 204;

  public static final RecordedResponse NO_ANSWER =
      RecordedResponse.of(DONE, Headers.EMPTY, Payload.EMPTY);

  private static final String CONNECTION = "Connection";
  private static final Headers END = Headers.of(CONNECTION, "end");

  /** The client of the records that a timer makes. */
  public static final String TIMER = "timer";

  /**
   * The field that marks a replay's output, of which GoReplay's formats hold only the live
   * response.
   */
  public static final String REPLAYED = "replayed";

  private Messages() {}

  /** The same body as an MQTT message. */
  public static HttpRequestRecord withTopic(HttpRequestRecord record, String topic) {
    return record.toBuilder().scheme("mqtt").method("PUBLISH").uri(topic).group(topic).build();
  }

  /** Null unless it is an MQTT message. */
  public static @Nullable String topicOf(HttpRequestRecord record) {
    return record.kind() == RecordKind.MQTT ? record.uri() : null;
  }

  public static boolean isPush(HttpRequestRecord record) {
    return record.direction() == Direction.PUSH;
  }

  public static boolean isWebSocketUpgrade(HttpRequestRecord record) {
    return record.kind() == RecordKind.HTTP
        && isWebSocketUpgrade(record.method(), record.headers());
  }

  public static boolean isWebSocketUpgrade(String method, Headers headers) {
    String protocol = headers.first("Upgrade");
    return protocol != null
        && method.equals("GET")
        && protocol.strip().equalsIgnoreCase("websocket");
  }

  /** The same for records that are of use only together. Null for a request that stands alone. */
  public static @Nullable String connectionKey(HttpRequestRecord record) {
    if (record.kind() == RecordKind.HTTP) {
      return isWebSocketUpgrade(record) ? record.connection() + " " + record.id() : null;
    }
    return record.kind() == RecordKind.WEBSOCKET
        ? record.connection() + " " + record.parent()
        : String.valueOf(record.connection());
  }

  /** Whether its connection ended with it. */
  public static boolean isLast(HttpRequestRecord record) {
    return record.kind() != RecordKind.HTTP && record.headers().first(CONNECTION) != null;
  }

  public static HttpRequestRecord asLast(HttpRequestRecord record) {
    return isLast(record)
        ? record
        : record.toBuilder().headers(record.headers().plus(CONNECTION, "close")).build();
  }

  /** Whether the client ended its own stream after it, and went on reading. */
  public static boolean halfCloses(HttpRequestRecord record) {
    return "half-close".equals(record.headers().first(CONNECTION));
  }

  public static Headers halfClosing(Headers headers) {
    return headers.with(CONNECTION, "half-close");
  }

  /** Whether it is no message, and only says when its connection ended. */
  public static boolean isEndMark(HttpRequestRecord record) {
    return record.kind() != RecordKind.HTTP && "end".equals(record.headers().first(CONNECTION));
  }

  /** {@code message} has a record of the connection, with the mark's id and time. */
  public static HttpRequestRecord endMark(HttpRequestRecord.Builder message) {
    HttpRequestRecord.Builder mark =
        message
            .group("end of connection")
            .headers(END)
            .payload(Payload.EMPTY)
            .direction(null)
            .receipt(Receipt.NONE);
    return switch (mark.build().kind()) {
      case WEBSOCKET -> mark.method("CLOSE").response(null).build();
      case POSTGRESQL -> mark.method("QUERY").response(NO_ANSWER).build();
      default -> mark.response(NO_ANSWER).build();
    };
  }

  /** The WebSocket message, still without its id, time and body, that belongs to this upgrade. */
  public static HttpRequestRecord.Builder onWebSocket(HttpRequestRecord upgrade, String method) {
    return HttpRequestRecord.builder()
        .scheme("https".equals(upgrade.scheme()) ? "wss" : "ws")
        .method(method)
        .uri(upgrade.uri())
        .group(upgrade.group())
        .connection(upgrade.connection())
        .client(upgrade.client())
        .parent(upgrade.id());
  }

  /** What it is, in a sentence. */
  public static String nameOf(HttpRequestRecord record) {
    return switch (record.kind()) {
      case HTTP -> "an HTTP request";
      case WEBSOCKET -> "a WebSocket message";
      case RAW -> "a raw " + requireNonNull(record.scheme()).toUpperCase(Locale.ROOT) + " message";
      case MQTT -> "an MQTT message";
      case POSTGRESQL -> "a PostgreSQL message";
    };
  }

  /** For a format that holds only a client's HTTP requests. */
  public static void requireHttp(HttpRequestRecord record, String format)
      throws RecordRejectedException {
    if (record.kind() != RecordKind.HTTP) {
      throw new RecordRejectedException(
          "it is "
              + nameOf(record)
              + ", and "
              + format
              + " holds only HTTP; Base64 and JSON Lines hold all");
    }
  }
}
