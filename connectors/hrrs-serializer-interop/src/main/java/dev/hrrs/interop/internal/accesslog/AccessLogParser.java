package dev.hrrs.interop.internal.accesslog;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the lines of one log. Each line shows its own dialect, unless a format is given. */
public final class AccessLogParser {

  /** The setting that holds an nginx {@code log_format}. */
  public static final String FORMAT_SETTING = "log-format";

  /** On a terminal, Caddy writes its time and message before the JSON. */
  private static final Pattern CADDY_CONSOLE =
      Pattern.compile("(\\d[^\\t]*+)\\t\\w++\\thttp\\.log\\.access[^\\t]*+\\t[^\\t]*+\\t(\\{.*+)");

  private final ReadOptions options;
  private final @Nullable LogTemplate template;
  private final ContainerLines container;
  private final W3cLog w3c = new W3cLog();

  /** Says what is wrong with the given format by an IllegalArgumentException. */
  public AccessLogParser(ReadOptions options) {
    this.options = options;
    this.container = new ContainerLines(options.maxLineBytes());
    String format = options.settings().get(FORMAT_SETTING);
    template = format == null ? null : Text.parseFlag("log-format", format, LogTemplate::new);
  }

  /** Whether this line, which may be cut short, shows that a file is an access log. */
  public static boolean resembles(String line) {
    List<String> layers =
        ContainerLines.layers(line.replaceFirst("^(\\S++) std(?:out|err) [FP] ", "$1 "));
    return layers.stream()
        .anyMatch(
            layer ->
                CommonLog.resembles(layer)
                    || EnvoyLog.resembles(layer)
                    || LoadBalancerLog.resembles(layer)
                    || W3cLog.resembles(layer)
                    || CADDY_CONSOLE.matcher(layer).matches()
                    || (layers.size() > 1 && layer.startsWith("{\"")));
  }

  /** Whether a JSON log could mean something by this field. */
  public static boolean knowsField(String name) {
    return JsonLog.knows(name);
  }

  public boolean hasGivenFormat() {
    return template != null;
  }

  /** Whether the log ended after the first parts of a line. */
  public boolean isInsideLine() {
    return container.isInsideLine();
  }

  /** The server's own line, with one char for each byte. Null if more of it is to come. */
  public @Nullable String unwrap(String wrapped) {
    return container.unwrap(wrapped);
  }

  public static String withoutPrefixes(String line) {
    List<String> layers = ContainerLines.layers(line);
    return layers.get(layers.size() - 1);
  }

  /**
   * The record of an unwrapped line, or null for a directive. Says what is wrong by an
   * IllegalArgumentException.
   */
  public @Nullable HttpRequestRecord parse(String line, long number) {
    if (line.isBlank() || w3c.takeDirective(line)) {
      return null;
    }
    List<String> layers = ContainerLines.layers(line);
    return (template != null ? parseGiven(template, layers) : parseKnown(layers))
        .toRecord(number, options);
  }

  /** What looks like a prefix may be the format's own first field, so the bare line goes first. */
  private static LogEntry parseGiven(LogTemplate template, List<String> layers) {
    for (int i = layers.size() - 1; i > 0; i--) {
      try {
        return template.parse(layers.get(i));
      } catch (IllegalArgumentException unfit) {
        // The whole line has the last word.
      }
    }
    return template.parse(layers.get(0));
  }

  private LogEntry parseKnown(List<String> layers) {
    for (String layer : layers) {
      if (LoadBalancerLog.resembles(layer)) {
        return LoadBalancerLog.parse(layer);
      }
    }
    String line = layers.get(layers.size() - 1);
    if (line.startsWith("{")) {
      return JsonLog.parse(JsonLog.parseObject(line));
    }
    if (EnvoyLog.resembles(line)) {
      return EnvoyLog.parse(line);
    }
    if (w3c.hasFields() && !CommonLog.resembles(line)) {
      return w3c.parse(layers.get(0));
    }
    Matcher caddy = CADDY_CONSOLE.matcher(line);
    if (caddy.matches()) {
      return JsonLog.parse(JsonLog.parseObject(caddy.group(2)))
          .put(LogEntry.END_TIME, caddy.group(1));
    }
    LogEntry entry = CommonLog.parse(line);
    if (entry == null) {
      throw new IllegalArgumentException(
          "the line is no request in a known log format; if it is one, describe it with"
              + " --log-format");
    }
    return entry;
  }
}
