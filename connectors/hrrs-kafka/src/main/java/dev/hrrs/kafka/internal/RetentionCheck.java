package dev.hrrs.kafka.internal;

import dev.hrrs.api.ReadOptions;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.common.KafkaException;

/** Refuses a range that is no longer all there, and says what is. */
record RetentionCheck(
    Topic topic, TopicInspector inspector, Map<Integer, OffsetSpan> held, ReadOptions options) {
  private static final int NAMED_PARTITIONS = 16;

  /** The same spans with their open ends closed, at the end of what is {@code written}. */
  Map<Integer, OffsetSpan> fit(Map<Integer, OffsetSpan> asked, Map<Integer, OffsetSpan> written)
      throws IOException {
    Map<Integer, OffsetSpan> fitted = new TreeMap<>();
    for (Map.Entry<Integer, OffsetSpan> entry : asked.entrySet()) {
      OffsetSpan wanted = entry.getValue();
      OffsetSpan kept = written.get(entry.getKey());
      if (kept == null) {
        throw refusal("there is no partition " + entry.getKey());
      }
      OffsetSpan span =
          new OffsetSpan(
              wanted.start() == OffsetSpan.EARLIEST ? kept.start() : wanted.start(),
              Math.min(wanted.end(), kept.end()));
      if (span.start() > kept.end()) {
        throw refusal("partition " + entry.getKey() + " does not reach offset " + span.start());
      }
      if (span.size() > 0 ? span.start() < kept.start() : span.start() > span.end()) {
        throw refusal(
            "retention has removed offsets before "
                + kept.start()
                + " of partition "
                + entry.getKey());
      }
      fitted.put(entry.getKey(), span);
    }
    return fitted;
  }

  /**
   * Kafka keeps no trace of the times of what it removed, so this goes by the first record that is
   * left.
   */
  void requireKeptSince(Instant time) throws IOException {
    if (held.values().stream().allMatch(span -> span.start() == 0)) {
      return;
    }
    Map<Integer, Instant> firsts = firstTimes();
    long doubtful =
        held.entrySet().stream()
            .filter(
                span ->
                    span.getValue().start() > 0
                        && firsts.getOrDefault(span.getKey(), Instant.MAX).isAfter(time))
            .count();
    if (doubtful == 0) {
      return;
    }
    if (firsts.values().stream().allMatch(first -> first.isAfter(time))
        || !isWithinRetention(time)) {
      throw refusal("retention has removed records, and some may be from " + time + " or later");
    }
    options.note(
        "partitions whose first record left is after the range's start, which retention.ms says is"
            + " for lack of traffic",
        doubtful);
  }

  private boolean isWithinRetention(Instant time) {
    try {
      Config config = topic.config();
      long millis = Long.parseLong(config.get("retention.ms").value());
      return Long.parseLong(config.get("retention.bytes").value()) < 0
          && millis >= 0
          && time.isAfter(Instant.now().minusMillis(millis));
    } catch (KafkaException notAllowedToAsk) {
      return false;
    }
  }

  private Map<Integer, Instant> firstTimes() {
    Map<Integer, Instant> times = new HashMap<>();
    inspector
        .firsts(held)
        .forEach(
            (partition, first) -> times.put(partition, DecodedMessage.of(first, options).time()));
    return times;
  }

  private IOException refusal(String problem) {
    String offsets =
        held.entrySet().stream()
            .limit(NAMED_PARTITIONS)
            .map(span -> span.getKey() + ":" + span.getValue())
            .collect(Collectors.joining(","));
    String since =
        firstTimes().entrySet().stream()
            .filter(first -> held.getOrDefault(first.getKey(), OffsetSpan.NOTHING).start() > 0)
            .map(Map.Entry::getValue)
            .max(Comparator.naturalOrder())
            .map(time -> ", and every record from " + time)
            .orElse("");
    return new IOException(
        topic
            + ": "
            + problem
            + "; what is left is offsets "
            + offsets
            + (held.size() > NAMED_PARTITIONS ? ",..." : "")
            + since);
  }
}
