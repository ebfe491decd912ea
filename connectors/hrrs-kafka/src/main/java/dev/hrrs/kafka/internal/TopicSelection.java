package dev.hrrs.kafka.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.net.URI;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a topic that was asked for, in its location or else by the settings. */
record TopicSelection(
    @Nullable Instant from,
    @Nullable Instant to,
    @Nullable Map<Integer, OffsetSpan> offsets,
    @Nullable String recording,
    boolean follow,
    @Nullable String group) {
  static final List<String> PARAMETERS =
      Stream.concat(
              Topic.PARAMETERS.stream(), Stream.of("from", "to", "offsets", "recording", "follow"))
          .toList();
  private static final Pattern OFFSETS =
      Pattern.compile("(\\d{1,9}|\\*):(\\d{1,18}|end)?(?:-(\\d{1,18})?)?");

  /** Stands for each partition that is not named. */
  static final int EVERY_PARTITION = -1;

  static TopicSelection of(URI location, Map<String, String> settings) {
    Map<String, String> given = new HashMap<>(settings);
    given.putAll(new Location.Store(location).parameters(PARAMETERS.toArray(String[]::new)));
    TopicSelection selection =
        new TopicSelection(
            given.containsKey("from") ? Units.instant(given.get("from")) : null,
            given.containsKey("to") ? Units.instant(given.get("to")) : null,
            given.containsKey("offsets") ? offsets(given.get("offsets")) : null,
            given.get("recording"),
            Units.bool(given.getOrDefault("follow", "false")),
            given.get("consumer-group"));
    if (selection.recording != null && (selection.offsets != null || selection.follow)) {
      throw new IllegalArgumentException(
          "a recording has its own start and end; give it without offsets and follow");
    }
    if (selection.to != null
        && (selection.follow
            || (selection.from != null && !selection.from.isBefore(selection.to)))) {
      throw new IllegalArgumentException(
          selection.follow ? "follow has no end; give it without to" : "from must be before to");
    }
    if (selection.group != null && selection.group.isBlank()) {
      throw new IllegalArgumentException("the consumer group's name is empty");
    }
    return selection;
  }

  private static Map<Integer, OffsetSpan> offsets(String list) {
    Map<Integer, OffsetSpan> spans = new TreeMap<>();
    for (String item : list.split(",", -1)) {
      Matcher parts = OFFSETS.matcher(item.strip());
      OffsetSpan span =
          !parts.matches()
              ? null
              : new OffsetSpan(
                  parts.group(2) == null
                      ? OffsetSpan.EARLIEST
                      : parts.group(2).equals("end")
                          ? OffsetSpan.LATEST
                          : Long.parseLong(parts.group(2)),
                  parts.group(3) == null ? OffsetSpan.ENDLESS : Long.parseLong(parts.group(3)));
      if (span == null
          || span.start() > span.end()
          || spans.put(
                  parts.group(1).equals("*") ? EVERY_PARTITION : Integer.parseInt(parts.group(1)),
                  span)
              != null) {
        throw new IllegalArgumentException(
            "offsets: "
                + Text.quote(item)
                + " is not PARTITION:FROM-TO, as in 0:100-200,1:50- with each partition once");
      }
    }
    return spans;
  }

  boolean includes(Instant time) {
    return (from == null || !time.isBefore(from)) && (to == null || time.isBefore(to));
  }

  /** Whether it is simply all that the topic holds. */
  boolean isWhole() {
    return from == null && offsets == null && recording == null;
  }
}
