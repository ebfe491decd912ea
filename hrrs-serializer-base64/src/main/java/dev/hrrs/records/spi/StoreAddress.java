package dev.hrrs.records.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A store's location with its flags. A parameter of the location overrides the flag of its name.
 */
public final class StoreAddress {
  /** The parameters of a client's TLS, beside {@code tls} itself. */
  public static final List<String> TLS =
      List.of("ca-cert", "client-cert", "client-key", "insecure");

  private static final Pattern AUTHORITY =
      Pattern.compile("(?s)(?:([^:]*)(?::(.*))?@)?(\\[[^]]*]|[^:@]*)(?::(\\d{1,5}))?");

  private final URI uri;
  private final String name;
  private final Map<String, String> settings;
  private final Matcher authority;

  /** Any parameter but those that are {@code known} is refused. */
  public StoreAddress(URI uri, Map<String, String> flags, List<String> known, String... alsoKnown) {
    this.uri = uri;
    authority = AUTHORITY.matcher(requireNonNullElse(uri.getRawAuthority(), ""));
    // A slash or a question mark in a password would show a part of it as the host.
    if (!authority.matches()
        || (authority.group(4) != null && Integer.parseInt(authority.group(4)) > 65_535)) {
      throw new IllegalArgumentException(
          "the "
              + uri.getScheme()
              + ":// location has no valid HOST:PORT"
              + (authority.matches() ? "" : "; in a password, write / as %2F and ? as %3F"));
    }
    Location.Store store = new Location.Store(uri);
    name = store.name();
    if (uri.getPath().matches("(?s).*&[\\w-]+=.*")) {
      throw invalid("its parameters start with ?, and not with &");
    }
    settings = new HashMap<>(flags);
    settings.putAll(
        store.parameters(
            Stream.concat(known.stream(), Stream.of(alsoKnown)).toArray(String[]::new)));
  }

  /** For messages: it has no password. */
  public String name() {
    return name;
  }

  public Map<String, String> settings() {
    return settings;
  }

  /** Loopback if none is given. An IPv6 address keeps its brackets. */
  public String host() {
    return authority.group(3).isEmpty() ? "127.0.0.1" : authority.group(3);
  }

  /** With a {@code fallback} below 0 the port must be given. */
  public int port(int fallback) {
    if (authority.group(4) == null && fallback < 0) {
      throw invalid("give a port, as in " + uri.getScheme() + "://HOST:PORT");
    }
    return authority.group(4) == null ? fallback : Integer.parseInt(authority.group(4));
  }

  /** Looks the name up. */
  public InetSocketAddress socket() {
    return new InetSocketAddress(host(), port(-1));
  }

  /** Decoded, and without its first slash. */
  public String path() {
    return uri.getPath().replaceFirst("^/", "");
  }

  public void requireNoPath() {
    if (!path().isEmpty()) {
      throw invalid("it takes an address and a port, and no path");
    }
  }

  public @Nullable String user() {
    return authority.group(1) == null ? text("user") : Location.percentDecode(authority.group(1));
  }

  public @Nullable String password() throws IOException {
    return authority.group(2) == null
        ? secret("password")
        : SecretValues.resolve(name + ": the password", Location.percentDecode(authority.group(2)));
  }

  public @Nullable String secret(String key) throws IOException {
    String given = text(key);
    return given == null ? null : SecretValues.resolve(name + ": " + key, given);
  }

  public @Nullable String text(String key) {
    return settings.get(key);
  }

  public boolean isOn(String key) {
    return value(key, false, Units::bool);
  }

  public <T> T value(String key, T fallback, Function<String, T> parser) {
    String text = text(key);
    try {
      return text == null ? fallback : parser.apply(text);
    } catch (IllegalArgumentException unreadable) {
      throw invalid(key + ": " + Text.cause(unreadable));
    }
  }

  /** How long a store that is away is tried again. */
  public Duration patience() {
    return patience(settings);
  }

  public static Duration patience(Map<String, String> settings) {
    return Units.positiveDuration(settings.getOrDefault("store-timeout", "60s"));
  }

  public IllegalArgumentException invalid(String why) {
    return new IllegalArgumentException(name + ": " + why);
  }
}
