package dev.hrrs.cli.internal.gor;

import dev.hrrs.api.spi.Text;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The routes of GoReplay's Kafka flags. */
final class GorKafka {
  private static final long NEWEST = -1;
  private static final long OLDEST = -2;

  private GorKafka() {}

  /** Null if no topic is read. */
  static @Nullable RouteDraft input(GorArguments arguments) {
    Plugin topic = topic(arguments, "input-kafka", null);
    if (topic == null) {
      return null;
    }
    Plugin offset =
        Plugin.of(topic.flag(), arguments.value("input-kafka-offset", "-1", text -> text));
    if (!offset.address().matches("-[12]|\\d{1,18}")) {
      throw new IllegalArgumentException(
          "--input-kafka-offset: "
              + Text.quote(offset.address())
              + " is not an offset, -1 for the newest or -2 for the oldest");
    }
    long given = Long.parseLong(offset.address());
    long end = arguments.number("input-kafka-end-offset", -1);
    long start =
        arguments.number("input-kafka-start-offset", end >= 0 && given == NEWEST ? OLDEST : given);
    if (end >= 0 && start > end) {
      throw new IllegalArgumentException(
          "--input-kafka-start-offset is after --input-kafka-end-offset");
    }
    Plugin limited = offset.limit() != null ? offset : topic;
    // GoReplay keeps the recorded pace only where it starts from an earlier offset.
    RouteDraft route =
        given == NEWEST
            ? limited.route()
            : limited.withoutSpeed().route().put("speed", limited.speed());
    return route
        .put("input", topic.address())
        .put(
            "offsets",
            "*:"
                + (start == NEWEST ? "end" : start < 0 ? "" : Long.toString(start))
                + "-"
                + (end < 0 ? "" : Long.toString(end)))
        .put("follow", end < 0);
  }

  /** Null if no topic is written. */
  static @Nullable RouteDraft output(GorArguments arguments) {
    Plugin topic =
        topic(
            arguments,
            "output-kafka",
            arguments.isOn("output-kafka-json-format") ? "gor-json" : "gor");
    return topic == null ? null : topic.route().put("output", topic.address());
  }

  private static @Nullable Plugin topic(
      GorArguments arguments, String side, @Nullable String format) {
    String hosts = arguments.text(side + "-host");
    String name = arguments.text(side + "-topic");
    if (hosts == null && name == null) {
      return null;
    }
    if (hosts == null || name == null) {
      throw new IllegalArgumentException(
          "--" + side + "-host and --" + side + "-topic go together");
    }
    Plugin brokers = Plugin.of(side, hosts);
    Plugin topic = Plugin.of(side, name);
    boolean sasl = arguments.isOn(side + "-use-sasl");
    return new Plugin(
        side,
        "kafka://"
            + brokers.address().replace(" ", "")
            + "/"
            + topic.address()
            + RouteDraft.query(
                "format",
                format,
                "ca-cert",
                arguments.text("kafka-tls-ca-cert"),
                "client-cert",
                arguments.text("kafka-tls-client-cert"),
                "client-key",
                arguments.text("kafka-tls-client-key"),
                "sasl",
                sasl
                    ? arguments.value(
                        side + "-mechanism", "PLAIN", text -> text.toUpperCase(Locale.ROOT))
                    : null,
                "user",
                sasl ? arguments.text(side + "-username") : null,
                "password",
                sasl ? arguments.text(side + "-password") : null),
        topic.limit() != null ? topic.limit() : brokers.limit());
  }
}
