package dev.hrrs.cli.internal.gor;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An input or an output, as GoReplay takes it: {@code ADDRESS}, {@code ADDRESS|10} or {@code
 * ADDRESS|10%}.
 *
 * @param limit null if there is none
 */
record Plugin(String flag, String address, @Nullable String limit) {
  static List<Plugin> all(GorArguments arguments, String flag) {
    return arguments.all(flag).stream().map(text -> of(flag, text)).toList();
  }

  static Plugin of(String flag, String text) {
    String[] parts = text.split("\\|", 2);
    if (parts.length == 2 && !parts[1].strip().matches("\\d{1,9}|\\d{1,9}(\\.\\d{1,9})?%")) {
      throw new IllegalArgumentException(
          "--"
              + flag
              + ": after | comes a limit such as 10 or 10%, and not "
              + (text.contains("@")
                  ? "what is there; in a password, write | as %7C"
                  : Text.quote(parts[1])));
    }
    return new Plugin(flag, parts[0].strip(), parts.length == 2 ? parts[1].strip() : null);
  }

  /** For an input whose percentage is its speed. */
  String speed() {
    if (limit != null && limit.matches("[0.]+%")) {
      throw new IllegalArgumentException(
          "--" + flag + ": a speed of " + limit + " would never give a record");
    }
    return limit != null && limit.endsWith("%") ? limit : "1";
  }

  Plugin withoutSpeed() {
    return limit != null && limit.endsWith("%") ? new Plugin(flag, address, null) : this;
  }

  /** A route of its own, which keeps to its limit. */
  RouteDraft route() {
    boolean keepsAll =
        limit == null || (limit.endsWith("%") && Double.parseDouble(limit.replace("%", "")) >= 100);
    return new RouteDraft(flag)
        .put("throttle", keepsAll ? null : requireNonNull(limit).matches("0+") ? "0%" : limit);
  }

  /** {@code HOST:PORT}, with this host if it names none. */
  String hostAndPort(String fallbackHost) {
    if (!address.matches("(\\[[^]]+]|[^:/\\s]*):\\d{1,5}")) {
      throw new IllegalArgumentException(
          "--" + flag + ": " + Text.quote(address) + " is not HOST:PORT or :PORT");
    }
    return address.startsWith(":") ? fallbackHost + address : address;
  }

  String url(String fallbackScheme) {
    String given = required();
    return given.matches("(?s)[A-Za-z]+://.*")
        ? given
        : fallbackScheme + "://" + (given.startsWith(":") ? "127.0.0.1" : "") + given;
  }

  /** A name that HRRS would take for something else is still a file's. */
  String file() {
    String given = required();
    return given.startsWith("s3://") || given.startsWith("/") || !given.matches("(?s)-|.*:.*")
        ? given
        : "./" + given.replace("//", "/");
  }

  private String required() {
    if (address.isEmpty()) {
      throw new IllegalArgumentException("--" + flag + " needs a value");
    }
    return address;
  }
}
