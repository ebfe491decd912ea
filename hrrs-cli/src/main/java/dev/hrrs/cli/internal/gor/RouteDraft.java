package dev.hrrs.cli.internal.gor;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.FieldJson;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A route that is being put together, and its text in a routes file. */
final class RouteDraft {
  private static final Pattern PASSWORD =
      Pattern.compile("(?s)(?<=://)([^/:]*:)[^/]*(?=@)|(?<=[?&])(password=)[^&]*");

  /** The flag that it stands for. */
  final String kind;

  String name;
  private final Map<String, List<String>> keys = new LinkedHashMap<>();

  RouteDraft(String kind) {
    this.kind = kind;
    name = kind;
  }

  /** Adds a value to the key's. Null and false add none. */
  RouteDraft put(String key, @Nullable Object value) {
    if (value != null && !Boolean.FALSE.equals(value)) {
      keys.computeIfAbsent(key, unused -> new ArrayList<>())
          .add(value instanceof Duration time ? text(time) : value.toString());
    }
    return this;
  }

  static String text(Duration time) {
    return time.toNanos() % 1_000_000 == 0
        ? time.toMillis() + "ms"
        : TimeUnit.MICROSECONDS.convert(time) + "us";
  }

  /** Zero is GoReplay's way to set no limit. */
  RouteDraft putLimit(String key, long limit) {
    return put(key, limit > 0 ? limit : null);
  }

  boolean has(String key) {
    return keys.containsKey(key);
  }

  void sendTo(List<RouteDraft> receivers) {
    receivers.forEach(receiver -> put("output", "route://" + receiver.name));
  }

  /**
   * A location's query, of the names and values given in turn. Those with no value are left out.
   */
  static String query(@Nullable Object... pairs) {
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (int i = 0; i < pairs.length; i += 2) {
      Object value = pairs[i + 1];
      if (value != null && !Boolean.FALSE.equals(value)) {
        query.add(
            pairs[i]
                + "="
                + value
                    .toString()
                    .replace("%", "%25")
                    .replace("&", "%26")
                    .replace("[", "%5B")
                    .replace("]", "%5D"));
      }
    }
    return query.toString();
  }

  /**
   * Unless it has its {@code secrets}, a location with a password is left to a variable, and shown
   * without it in a comment.
   */
  String toYaml(boolean secrets) {
    StringBuilder text = new StringBuilder("  " + name + ":\n");
    keys.forEach(
        (key, values) -> {
          text.append("    ").append(key).append(':');
          for (String value : values) {
            String hidden =
                secrets || !key.matches("input|output|target")
                    ? value
                    : PASSWORD.matcher(value).replaceAll("$1$2PASSWORD");
            text.append(values.size() > 1 ? "\n      - " : " ")
                .append(
                    hidden.equals(value)
                        ? scalar(value)
                        : "env:"
                            + (name + "_" + key).toUpperCase(Locale.ROOT).replace('-', '_')
                            + " # "
                            + Text.printable(hidden));
          }
          text.append('\n');
        });
    return text.toString();
  }

  /** YAML reads JSON's strings. */
  private static String scalar(String value) {
    return value.matches("[\\w./]([\\w./:%?=&*+-]*[\\w./%*])?") ? value : FieldJson.text(value);
  }
}
