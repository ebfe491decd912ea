package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/**
 * A recording's start or stop, as docs/formats.md gives it.
 *
 * @param by who made it; a stop by nobody is for everyone
 * @param offsets where each partition ended at that moment
 */
record RecordingMark(
    String name,
    boolean isStart,
    String by,
    Instant time,
    String topicId,
    Map<Integer, Long> offsets) {
  static final String NOBODY = "";
  private static final String KIND = "hrrsRecording";
  private static final int VERSION = 1;

  /** Each mark has a key of its own, so compaction keeps them all. */
  byte[] key() {
    return (name + "/" + UUID.randomUUID()).getBytes(UTF_8);
  }

  byte[] toJson() {
    return Json.bytes(
        json -> {
          json.writeNumberField(KIND, VERSION);
          json.writeStringField("name", name);
          json.writeStringField("event", isStart ? "start" : "stop");
          json.writeStringField("by", by);
          json.writeStringField("time", time.toString());
          json.writeStringField("topicId", topicId);
          Json.counts("offsets", offsets, json);
        });
  }

  static RecordingMark parse(byte[] bytes) throws IOException {
    JsonObject json = JsonObject.parse(bytes, 0, bytes.length);
    if (json.number(KIND) != VERSION) {
      throw new IllegalArgumentException("it was written by a newer HRRS");
    }
    Map<Integer, Long> offsets = new TreeMap<>();
    json.object("offsets")
        .numbers()
        .forEach((partition, offset) -> offsets.put(Integer.parseInt(partition), offset));
    return new RecordingMark(
        json.text("name"),
        json.text("event").equals("start"),
        json.text("by"),
        Units.instant(json.text("time")),
        json.text("topicId"),
        offsets);
  }
}
