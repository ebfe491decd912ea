package dev.hrrs.pipeline.spi;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.records.spi.NamePattern;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.Rules;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.ReplyChannel;
import dev.hrrs.streams.spi.TelegramLayout;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline reads, does and writes, as text under the names of the commands' long flags. A
 * key may have several values; where it takes one, the last counts.
 */
public final class PipelineDescription {
  /** Each is understood by only some stores, and is an error without one of those. */
  static final List<String> STORE_SELECTION_KEYS =
      List.of("recording", "offsets", "follow", "consumer-group");

  /** For the stores of both inputs and outputs. */
  private static final List<String> STORE_KEYS =
      Stream.of(
              List.of(
                  "kafka-config",
                  "session-key",
                  "store-timeout",
                  "topic",
                  "qos",
                  "retain",
                  "client-id",
                  "mqtt-version",
                  "table",
                  "columns",
                  "measurement",
                  "tags",
                  "send-fields",
                  NamePattern.GOREPLAY),
              TelegramLayout.KEYS,
              StoreAddress.TLS)
          .flatMap(List::stream)
          .toList();

  /** A store gets all their values, a line each. */
  private static final Set<String> REPEATED = Set.of("topic", "columns", "tags", "send-fields");

  /** Passed to every input's format or store, which may ignore them. */
  static final List<String> INPUT_KEYS =
      List.of(
          "framing",
          "real-ip-header",
          "log-format",
          "insecure-listen",
          "max-connections",
          GorMessages.BINARY);

  /** A store takes their presence for true. */
  private static final Set<String> SWITCHES =
      Set.of(
          "follow",
          "insecure-listen",
          "resync",
          "retain",
          "insecure",
          NamePattern.GOREPLAY,
          GorMessages.BINARY);

  private static final List<String> OWN_KEYS =
      List.of(
          "input",
          "strict",
          "max-line-size",
          "max-head-size",
          "max-payload-size",
          "port",
          "raw-port",
          "exit-after",
          "max-decoded-size",
          "max-nesting",
          "script",
          "script-trusted",
          "middleware",
          "middleware-timeout",
          "middleware-any-order",
          "process",
          "process-timeout",
          "output",
          "format",
          "rotate-size",
          "rotate-count",
          "rotate-interval",
          "max-total-size",
          "split",
          "speed",
          "loop",
          "max-wait",
          "throttle",
          "no-responses",
          "prettify-http",
          "limit-size",
          "mark-replayed");

  public static final Set<String> KEYS =
      Stream.of(OWN_KEYS, STORE_SELECTION_KEYS, STORE_KEYS, INPUT_KEYS, Rules.NAMES)
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  private final Map<String, List<String>> values = new HashMap<>();
  private final Map<String, String> otherSettings = new HashMap<>();
  private @Nullable Path directory;
  private boolean outlastsScriptErrors;

  public PipelineDescription add(String key, String value) {
    if (!KEYS.contains(key)) {
      throw new IllegalArgumentException(
          "a pipeline has no setting "
              + Text.quote(key)
              + "; there are: "
              + String.join(", ", new TreeSet<>(KEYS)));
    }
    values.computeIfAbsent(key, unused -> new ArrayList<>()).add(resolved(key, value));
    return this;
  }

  /** A location may hold a password, and so may be given as {@code env:NAME}. */
  private static String resolved(String key, String value) {
    try {
      return (key.equals("input") || key.equals("output")) && value.matches("env:[A-Za-z_]\\w*")
          ? SecretValues.resolve("the " + key, value)
          : value;
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /** A setting for a store or format that is not ours. */
  public PipelineDescription addStoreSetting(String name, String value) {
    otherSettings.put(name, value);
    return this;
  }

  public PipelineDescription copy() {
    PipelineDescription copy = new PipelineDescription();
    values.forEach((key, given) -> copy.values.put(key, new ArrayList<>(given)));
    copy.otherSettings.putAll(otherSettings);
    copy.directory = directory;
    copy.outlastsScriptErrors = outlastsScriptErrors;
    return copy;
  }

  /**
   * As a route: its processes start in this directory, and a record that its script throws on is
   * skipped.
   */
  public PipelineDescription asRoute(String name, Path base) {
    directory = base;
    outlastsScriptErrors = true;
    return addStoreSetting("route", name);
  }

  @Nullable Path directory() {
    return directory;
  }

  boolean outlastsScriptErrors() {
    return outlastsScriptErrors;
  }

  public void remove(String key) {
    values.remove(key);
  }

  public List<String> all(String key) {
    return List.copyOf(values.getOrDefault(key, List.of()));
  }

  @Nullable String text(String key) {
    List<String> given = all(key);
    return given.isEmpty() ? null : given.get(given.size() - 1);
  }

  <T> T value(String key, T fallback, Function<String, T> parser) {
    String text = text(key);
    return text == null ? fallback : Text.parseFlag(key, text, parser);
  }

  boolean isOn(String key) {
    return value(key, false, Units::bool);
  }

  long size(String key, long fallback) {
    return value(key, fallback, Units::size);
  }

  public @Nullable Duration exitAfter() {
    return text("exit-after") == null ? null : value("exit-after", Duration.ZERO, Units::duration);
  }

  public BodyLimits bodyLimits() {
    BodyLimits defaults = BodyLimits.DEFAULTS;
    long nesting = value("max-nesting", (long) defaults.maxNesting(), Units::count);
    return new BodyLimits(
        size("max-decoded-size", defaults.maxDecodedBytes()),
        (int) Math.min(Integer.MAX_VALUE, nesting));
  }

  /** The settings that go to the stores of both inputs and outputs. */
  Map<String, String> storeSettings() {
    Map<String, String> settings = new HashMap<>(otherSettings);
    copyTo(settings, STORE_KEYS);
    if (all("output").stream().anyMatch(output -> output.regionMatches(true, 0, "reply:", 0, 6))) {
      settings.put(ReplyChannel.WANTED, "true");
    }
    settings.put("inputs", storeNames("input"));
    settings.put("outputs", storeNames("output"));
    return settings;
  }

  /** So that a store can tell what else the run reads and writes. */
  private String storeNames(String key) {
    return all(key).stream()
        .map(
            location ->
                Location.parse(location) instanceof Location.Store store ? store.name() : location)
        .collect(Collectors.joining("\n"));
  }

  void copyTo(Map<String, String> settings, List<String> keys) {
    for (String key : keys) {
      String text =
          SWITCHES.contains(key) && !isOn(key)
              ? null
              : REPEATED.contains(key) && text(key) != null
                  ? String.join("\n", all(key))
                  : text(key);
      if (text != null) {
        settings.put(key, text);
      }
    }
  }
}
