package dev.hrrs.interop.internal;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.Messages;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The WebSocket messages of a HAR document, which are held until the entries before them have been
 * read.
 */
final class HarMessages {
  private static final long MAX_BYTES = 32 << 20;

  private record Held(HttpRequestRecord record, long number) {}

  private final Queue<Held> held =
      new PriorityQueue<>(
          Comparator.<Held, Instant>comparing(each -> each.record().timestamp())
              .thenComparingLong(Held::number));
  private long count;
  private long bytes;

  /** Returns what is wrong with each message that gives no record. */
  List<String> add(JsonObject entry, HttpRequestRecord upgrade) {
    List<String> problems = new ArrayList<>();
    Instant previous = upgrade.timestamp();
    int number = 0;
    for (Object item : entry.list("_webSocketMessages")) {
      number++;
      try {
        if (!(item instanceof JsonObject message)) {
          throw new IllegalArgumentException("it is no object");
        }
        HttpRequestRecord record = toRecord(message, upgrade, number, previous);
        if (record != null) {
          previous = record.timestamp();
          held.add(new Held(record, count++));
          bytes += HeapEstimate.of(record);
        }
      } catch (IllegalArgumentException invalid) {
        problems.add("WebSocket message " + number + ": " + Text.cause(invalid));
      }
    }
    return problems;
  }

  /** Null for a ping, a pong, and Chrome's note of an error. */
  private static @Nullable HttpRequestRecord toRecord(
      JsonObject message, HttpRequestRecord upgrade, int number, Instant previous) {
    String type = message.text("type");
    long opcode = message.has("opcode") ? HarFields.size(message, "opcode") : 1;
    if (type.equals("error") || opcode == 9 || opcode == 10) {
      return null;
    }
    if (!(type.equals("send") || type.equals("receive"))
        || !(opcode == 1 || opcode == 2 || opcode == 8)) {
      throw new IllegalArgumentException(
          "its type is not send or receive, or its opcode not 1, 2 or 8");
    }
    String data = opcode == 8 ? message.text("data", "") : message.text("data");
    double seconds = HarFields.number(message, "time");
    if (seconds >= 1e11) {
      throw new IllegalArgumentException("its time is not in seconds since 1970");
    }
    // The browser's two clocks may disagree, and the order is what counts.

    Instant time = Instant.EPOCH.plus(Math.round(seconds * 1e6), ChronoUnit.MICROS);
    return Messages.onWebSocket(upgrade, opcode == 1 ? "TEXT" : opcode == 2 ? "BINARY" : "CLOSE")
        .id(upgrade.id() + "-" + number)
        .timestamp(time.isAfter(previous) ? time : previous.plus(1, ChronoUnit.MICROS))
        .direction(type.equals("receive") ? Direction.PUSH : null)
        .payload(opcode == 1 ? Payload.of(data) : Payload.adopt(Base64.getDecoder().decode(data)))
        .build();
  }

  /** The next message from before this time. */
  @Nullable HttpRequestRecord takeBefore(Instant time) {
    if (held.isEmpty()
        || (bytes < MAX_BYTES && !held.element().record().timestamp().isBefore(time))) {
      return null;
    }
    HttpRequestRecord record = held.remove().record();
    bytes -= HeapEstimate.of(record);
    return record;
  }
}
