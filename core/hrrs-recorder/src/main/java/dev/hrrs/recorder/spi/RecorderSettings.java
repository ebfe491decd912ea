package dev.hrrs.recorder.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.Rotation;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.Rules;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The filter's settings, read from text and checked. An error names its setting. */
public final class RecorderSettings {
  private static final long MAX_PAYLOAD_LIMIT = 1 << 30;

  private final Map<String, String> text;
  private final Set<String> known = new TreeSet<>();
  private final @Nullable String output;
  private final boolean enabled;
  private final ResponseDetail responses;
  private final int maxPayloadSize;
  private final long maxMemory;
  private final Duration flushInterval;
  private final RequestSelection selection;
  private final Rotation rotation;
  private final Rules rules;
  private final Map<String, String> forStore = new HashMap<>();
  private final @Nullable String token;
  private final boolean applicationSecurity;
  private final boolean outgoing;
  private final @Nullable String stubs;
  private final List<String> passThrough;

  public RecorderSettings(Map<String, String> text) {
    this.text = text;
    output = optional("output", RecorderSettings::notBlank);
    enabled = get("enabled", "false", Units::bool);
    responses = get("responses", "full", RecorderSettings::responses);
    maxPayloadSize =
        get(
            "max-payload-size",
            "10m",
            value -> (int) sizeBetween(value, 0, MAX_PAYLOAD_LIMIT, "0 and 1g"));
    maxMemory =
        get("max-memory", "64m", value -> sizeBetween(value, 16 << 10, 1L << 40, "16k and 1t"));
    flushInterval = get("flush-interval", "1s", Units::positiveDuration);
    selection =
        new RequestSelection(
            new RequestSelection.Choice(
                optional("include-paths", RequestSelection::paths),
                optional("exclude-paths", RequestSelection::paths)),
            new RequestSelection.Choice(
                optional("methods", RequestSelection::methods),
                optional("exclude-methods", RequestSelection::methods)),
            new RequestSelection.Choice(
                optional("content-types", RequestSelection::mediaTypes),
                optional("exclude-content-types", RequestSelection::mediaTypes)),
            get("sample", "100%", Units::share),
            get("only-errors", "false", Units::bool),
            optional("slower-than", Units::duration));
    rotation =
        Rotation.NONE
            .withSize(get("rotate-size", "0", Units::size))
            .withCount(requireNonNullElse(optional("rotate-count", Units::count), 0L))
            .withInterval(get("rotate-interval", "0", Units::duration))
            .withMaxTotalSize(get("max-total-size", "0", Units::size));
    rules = readRules();
    optional(
        "session-key",
        value ->
            forStore.compute("session-key", (name, absent) -> SessionKey.parse(value).toString()));
    optional(
        "kafka-config",
        value -> forStore.compute("kafka-config", (name, absent) -> notBlank(value)));
    outgoing = get("outgoing", "false", Units::bool);
    stubs = optional("stubs", RecorderSettings::notBlank);
    passThrough =
        requireNonNullElse(optional("stubs-pass-through", RecorderSettings::hosts), List.of());
    token = optional("token", RecorderSettings::notBlank);
    applicationSecurity = get("application-security", "false", Units::bool);
    if (token != null && applicationSecurity) {
      throw invalid("token", "it contradicts application-security; set one of the two");
    }
    for (String name : text.keySet()) {
      if (!known.contains(name)) {
        throw new IllegalArgumentException(
            "hrrs: unknown setting "
                + Text.quote(name)
                + "; there are: "
                + String.join(", ", known));
      }
    }
  }

  private Rules readRules() {
    Rules.Builder builder = Rules.builder();
    for (String name : Rules.NAMES) {
      if (name.startsWith("http-") || name.startsWith("redact") || name.equals("descriptors")) {
        optional(name, values -> builder.addAll(name, values));
      }
    }
    BodyLimits defaults = BodyLimits.DEFAULTS;
    builder.limits(
        new BodyLimits(
            get(
                "max-decoded-size",
                Long.toString(defaults.maxDecodedBytes()),
                value -> sizeBetween(value, 1, MAX_PAYLOAD_LIMIT, "1 and 1g")),
            (int)
                Math.min(
                    Integer.MAX_VALUE,
                    get("max-nesting", Integer.toString(defaults.maxNesting()), Units::count))));
    return builder.build();
  }

  public Rules rules() {
    return rules;
  }

  /** The name of every setting. */
  public static Set<String> names() {
    return new RecorderSettings(Map.of()).known;
  }

  /** What to throw where nothing says where records go. */
  public static IllegalArgumentException missingOutput() {
    return invalid("output", "it is required; give the path of the file to record to");
  }

  public static IllegalArgumentException invalid(String name, String why) {
    return new IllegalArgumentException("hrrs: invalid setting '" + name + "': " + why);
  }

  private <T> T get(String name, String fallback, Function<String, T> parser) {
    T value = optional(name, parser);
    return value == null ? parser.apply(fallback) : value;
  }

  private <T> @Nullable T optional(String name, Function<String, T> parser) {
    known.add(name);
    String value = text.get(name);
    try {
      return value == null ? null : parser.apply(value.strip());
    } catch (IllegalArgumentException cause) {
      throw invalid(name, Text.cause(cause));
    }
  }

  private static String notBlank(String value) {
    if (value.isEmpty()) {
      throw new IllegalArgumentException("it is empty");
    }
    return value;
  }

  private static List<String> hosts(String list) {
    List<String> hosts = List.of(list.toLowerCase(Locale.ROOT).split("\\s*[,\\n]\\s*", -1));
    for (String host : hosts) {
      if (!host.matches("([\\w.-]+|\\[[\\w:.]+])(:\\d{1,5})?")) {
        throw new IllegalArgumentException(
            Text.quote(host) + " is not a host, or a host and a port");
      }
    }
    return hosts;
  }

  private static ResponseDetail responses(String value) {
    return Arrays.stream(ResponseDetail.values())
        .filter(choice -> choice.name().equalsIgnoreCase(value))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(Text.quote(value) + " is not none, headers or full"));
  }

  private static long sizeBetween(String value, long least, long most, String range) {
    long size = Units.size(value);
    if (size < least || size > most) {
      throw new IllegalArgumentException(Text.quote(value) + " is not between " + range);
    }
    return size;
  }

  public @Nullable String output() {
    return output;
  }

  /** Leaves out the query of a store's URI, which may hold a secret. */
  public String describeOutput() {
    return output == null
        ? "the given writer"
        : Location.parse(output) instanceof Location.Store store ? store.name() : output;
  }

  public boolean enabled() {
    return enabled;
  }

  public ResponseDetail responses() {
    return responses;
  }

  public int maxPayloadSize() {
    return maxPayloadSize;
  }

  public long maxMemory() {
    return maxMemory;
  }

  public Duration flushInterval() {
    return flushInterval;
  }

  public RequestSelection selection() {
    return selection;
  }

  public Map<String, String> forStore() {
    return forStore;
  }

  public Rotation rotation() {
    return rotation;
  }

  public boolean outgoing() {
    return outgoing;
  }

  public @Nullable String stubs() {
    return stubs;
  }

  public List<String> passThrough() {
    return passThrough;
  }

  public @Nullable String token() {
    return token;
  }

  public boolean applicationSecurity() {
    return applicationSecurity;
  }
}
