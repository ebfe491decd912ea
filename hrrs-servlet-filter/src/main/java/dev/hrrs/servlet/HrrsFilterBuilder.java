package dev.hrrs.servlet;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderSettings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The settings of an {@link HrrsFilter}, under the names that init-params and Spring use. */
public final class HrrsFilterBuilder {
  /** How much of each response is recorded. */
  public enum Responses {
    NONE,
    HEADERS,
    FULL
  }

  private final Map<String, String> settings = new HashMap<>();
  private @Nullable HttpRequestRecordWriter writer;

  HrrsFilterBuilder() {}

  /** Any setting, spelt as in {@code web.xml}: {@code set("rotate-size", "100m")}. */
  public HrrsFilterBuilder set(String name, String value) {
    settings.put(requireNonNull(name, "name"), requireNonNull(value, name));
    return this;
  }

  /** A path, a {@code file:} URI or a store's URI. */
  public HrrsFilterBuilder output(String location) {
    return set("output", location);
  }

  public HrrsFilterBuilder output(Path file) {
    return output(file.toAbsolutePath().toString());
  }

  /** Writes to a store of your own, which the filter closes when it is destroyed. */
  public HrrsFilterBuilder output(HttpRequestRecordWriter writer) {
    this.writer = writer;
    return this;
  }

  /** Whether a location or a writer has been given. */
  public boolean hasOutput() {
    return writer != null || settings.containsKey("output");
  }

  /**
   * Throws an IllegalArgumentException now if the output is missing or is a path that cannot be
   * used. A container reports that only in its log.
   */
  public HrrsFilterBuilder checkOutput() {
    RecorderSettings checked = new RecorderSettings(settings());
    if (!hasOutput() && (checked.stubs() == null || checked.enabled())) {
      throw RecorderSettings.missingOutput();
    }
    Recorder.checkOutput(checked);
    return this;
  }

  /**
   * Rules such as {@code credentials}, {@code pii} or {@code json:$.card}, which apply before
   * anything is written.
   */
  public HrrsFilterBuilder redact(String... rules) {
    return set("redact", String.join("\n", rules));
  }

  /** What keeps a session in one partition of a topic, such as {@code cookie:JSESSIONID}. */
  public HrrsFilterBuilder sessionKey(String key) {
    return set("session-key", key);
  }

  /** Properties for Kafka's clients, such as for TLS and SASL. */
  public HrrsFilterBuilder kafkaConfig(Path file) {
    return set("kafka-config", file.toString());
  }

  public HrrsFilterBuilder enabled(boolean enabled) {
    return set("enabled", Boolean.toString(enabled));
  }

  public HrrsFilterBuilder responses(Responses responses) {
    return set("responses", responses.name());
  }

  public HrrsFilterBuilder maxPayloadSize(long bytes) {
    return set("max-payload-size", Long.toString(bytes));
  }

  public HrrsFilterBuilder maxMemory(long bytes) {
    return set("max-memory", Long.toString(bytes));
  }

  public HrrsFilterBuilder flushInterval(Duration interval) {
    return duration("flush-interval", interval);
  }

  public HrrsFilterBuilder includePaths(String... patterns) {
    return list("include-paths", patterns);
  }

  public HrrsFilterBuilder excludePaths(String... patterns) {
    return list("exclude-paths", patterns);
  }

  public HrrsFilterBuilder methods(String... methods) {
    return list("methods", methods);
  }

  public HrrsFilterBuilder excludeMethods(String... methods) {
    return list("exclude-methods", methods);
  }

  public HrrsFilterBuilder contentTypes(String... patterns) {
    return list("content-types", patterns);
  }

  public HrrsFilterBuilder excludeContentTypes(String... patterns) {
    return list("exclude-content-types", patterns);
  }

  /** The share of requests to record, from 0 to 1. */
  public HrrsFilterBuilder sample(double share) {
    return set("sample", BigDecimal.valueOf(share).toPlainString());
  }

  public HrrsFilterBuilder onlyErrors(boolean onlyErrors) {
    return set("only-errors", Boolean.toString(onlyErrors));
  }

  public HrrsFilterBuilder slowerThan(Duration duration) {
    return duration("slower-than", duration);
  }

  public HrrsFilterBuilder rotateSize(long bytes) {
    return set("rotate-size", Long.toString(bytes));
  }

  public HrrsFilterBuilder rotateCount(long records) {
    return set("rotate-count", Long.toString(records));
  }

  public HrrsFilterBuilder rotateInterval(Duration interval) {
    return duration("rotate-interval", interval);
  }

  public HrrsFilterBuilder maxTotalSize(long bytes) {
    return set("max-total-size", Long.toString(bytes));
  }

  /**
   * Also records the calls that the application makes, through the clients that HRRS is installed
   * in.
   */
  public HrrsFilterBuilder outgoing(boolean outgoing) {
    return set("outgoing", Boolean.toString(outgoing));
  }

  /**
   * Answers those calls from this recording, except for the ones to the hosts that {@code
   * passThrough}.
   */
  public HrrsFilterBuilder stubs(String location, String... passThrough) {
    return passThrough.length == 0
        ? set("stubs", location)
        : set("stubs", location).list("stubs-pass-through", passThrough);
  }

  /** The bearer token that {@link HrrsServlet} then requires of every caller. */
  public HrrsFilterBuilder token(String token) {
    return set("token", token);
  }

  /** Lets every caller who gets past the application's own security use {@link HrrsServlet}. */
  public HrrsFilterBuilder applicationSecurity(boolean decides) {
    return set("application-security", Boolean.toString(decides));
  }

  /** The filter. An invalid setting throws an IllegalArgumentException that names it. */
  public HrrsFilter build() {
    return new HrrsFilter(this);
  }

  Map<String, String> settings() {
    return Map.copyOf(settings);
  }

  @Nullable HttpRequestRecordWriter writer() {
    return writer;
  }

  private HrrsFilterBuilder list(String name, String... values) {
    return set(name, String.join(",", values));
  }

  private HrrsFilterBuilder duration(String name, Duration value) {
    return set(name, TimeUnit.MICROSECONDS.convert(value) + "us");
  }
}
