package dev.hrrs.pipeline.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.streams.spi.Location;
import java.net.URI;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A port or a UNIX socket that something listens on.
 *
 * @param transport {@code tcp}, {@code udp} or {@code unix}
 * @param host a UNIX socket's path
 */
public record ListenAddress(String transport, String host, int port) {
  private static final Pattern AUTHORITY =
      Pattern.compile("(?s)(?:.*@)?(?:\\[?([^@]*?)]?:)?(\\d{1,5})");

  /**
   * From {@code ADDRESS:PORT}, or a port on loopback. Null if it is neither, or leaves the port to
   * the system.
   */
  public static @Nullable ListenAddress parse(String transport, String text) {
    Matcher parts = AUTHORITY.matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) == 0) {
      return null;
    }
    String host = requireNonNullElse(parts.group(1), "").toLowerCase(Locale.ROOT);
    return new ListenAddress(
        transport,
        host.isEmpty() || host.equals("localhost") ? "127.0.0.1" : host,
        Integer.parseInt(parts.group(2)));
  }

  /** Null for an input that does not listen. */
  public static @Nullable ListenAddress ofInput(Location.Store store) {
    URI uri = store.uri();
    return switch (uri.getScheme().toLowerCase(Locale.ROOT)) {
      case "ws", "wss" ->
          requireNonNullElse(uri.getQuery(), "").matches("(.*&)?listen(=true)?(&.*)?")
              ? ofOutput(store)
              : null;
      case "mirror", "tcp", "raw-tcp", "gor-tcp", "udp", "unix" -> ofOutput(store);
      default -> null;
    };
  }

  /** What an output connects to, where its location tells. */
  public static @Nullable ListenAddress ofOutput(Location.Store store) {
    String scheme = store.uri().getScheme().toLowerCase(Locale.ROOT);
    return scheme.equals("unix")
        ? new ListenAddress(scheme, store.uri().getPath(), 0)
        : parse(
            scheme.equals("udp") ? scheme : "tcp",
            requireNonNullElse(store.uri().getAuthority(), ""));
  }

  /** Whether both cannot be bound at once. */
  public boolean collidesWith(ListenAddress other) {
    return transport.equals(other.transport)
        && port == other.port
        && (host.equals(other.host) || isWildcard() || other.isWildcard());
  }

  /** Whether a connection to the other address surely arrives here. */
  public boolean receives(ListenAddress other) {
    return equals(other) || (collidesWith(other) && other.host.startsWith("127."));
  }

  private boolean isWildcard() {
    return host.equals("0.0.0.0") || host.equals("::");
  }

  @Override
  public String toString() {
    return transport.equals("unix")
        ? "the socket " + host
        : transport.toUpperCase(Locale.ROOT) + " port " + port;
  }
}
