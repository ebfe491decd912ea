package dev.hrrs.streams.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.RecordStore;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.regex.Pattern;

/** Where records are: a standard stream, a store, or a path, which may be a pattern. */
public sealed interface Location {
  Pattern ILLEGAL_IN_URI = Pattern.compile("[ \"#<>|^`{}\\\\]|%(?!\\p{XDigit}{2})");

  /** An object's key and a JDBC URL stand as they are typed. */
  Pattern ILLEGAL_IN_LITERAL = Pattern.compile("[ \"#<>|^`{}\\\\%?\\[\\]]");

  /** Standard input or output. */
  record Standard() implements Location {}

  /** A URI that a {@link RecordStore} serves. */
  record Store(URI uri) implements Location {
    /** Leaves out the query and any password. */
    public String name() {
      return uri.isOpaque()
          ? "jdbc:"
              + uri.getSchemeSpecificPart()
                  .replaceFirst("(?s)[?;&].*", "")
                  .replaceFirst("(?s)(//)?[^:/]*[:/][^:/]*@", "$1")
          : uri.getScheme()
              + "://"
              + requireNonNullElse(uri.getAuthority(), "").replaceFirst("(?s).*@", "")
              + (uri.getAuthority() == null && uri.getPath().equals("/") ? "" : uri.getPath())
                  .replaceFirst("(?s)&[\\w-]+=.*", "");
    }

    /** The query's values by name, with repeats joined by commas. Any name but these is refused. */
    public Map<String, String> parameters(String... known) {
      Map<String, String> parameters = new HashMap<>();
      for (String pair :
          uri.getRawQuery() == null ? new String[0] : uri.getRawQuery().split("&", -1)) {
        String[] parts = pair.split("=", 2);
        if (!List.of(known).contains(parts[0])) {
          throw new IllegalArgumentException(
              uri.getScheme()
                  + ":// takes no "
                  + Text.quote(parts[0])
                  + (known.length == 0 ? "" : "; it takes " + String.join(", ", known)));
        }
        parameters.merge(
            parts[0],
            parts.length < 2 ? "true" : percentDecode(parts[1]),
            (first, second) -> first + "," + second);
      }
      return parameters;
    }

    public RecordStore provider() throws IOException {
      for (RecordStore store : ServiceLoader.load(RecordStore.class)) {
        if (store.scheme().equalsIgnoreCase(uri.getScheme())) {
          return store;
        }
      }
      throw new IOException(
          "no store on the class path handles "
              + uri.getScheme()
              + "://; "
              + switch (uri.getScheme()) {
                case "kafka" -> "add dev.hrrs:hrrs-kafka";
                case "mqtt", "mqtts" -> "add dev.hrrs:hrrs-mqtt";
                case "jdbc", "s3" -> "use hrrs.jar, or add dev.hrrs:hrrs-" + uri.getScheme();
                case "influx", "elasticsearch" -> "use hrrs.jar, or add dev.hrrs:hrrs-timeseries";
                case "tcp",
                    "mirror",
                    "raw-tcp",
                    "udp",
                    "unix",
                    "ws",
                    "wss",
                    "http",
                    "https",
                    "timer",
                    "reply",
                    "gor-tcp",
                    "gor-ws",
                    "gor-wss" ->
                    "add dev.hrrs:hrrs-transport";
                case "influxdb" -> "did you mean influx://?";
                case "opensearch" -> "did you mean elasticsearch://?";
                case "postgresql", "mariadb", "mysql" ->
                    "a table is at jdbc:" + uri.getScheme() + "://";
                case "pcap" -> "add dev.hrrs:hrrs-capture-pcap";
                default -> "give a path, a file: URI or -";
              });
    }
  }

  /** A path on this machine. */
  record Local(Path path) implements Location {
    /** Refuses {@code host:port}, which is more likely a slip than a file's name. */
    public void refuseAddress() throws IOException {
      String name = path.toString();
      boolean endsInTime = name.matches(".*[T_-]\\d\\d:[0-5]\\d");
      if (name.matches("([\\p{Alnum}][\\w.-]*|\\[[\\p{XDigit}:.]+])?:[1-9]\\d{1,4}")
          && !endsInTime) {
        throw new IOException(
            name
                + ": did you mean tcp://"
                + (name.startsWith(":") ? "127.0.0.1" : "")
                + name
                + "? For a file of this name, write ./"
                + name);
      }
    }

    /** Whether this is a pipe or a device, which is used once and in place. */
    public boolean isStream() {
      return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
    }
  }

  static Location parse(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("the location is empty");
    }
    if (text.equals("-")) {
      return new Standard();
    }
    if (text.regionMatches(true, 0, "file:", 0, 5)) {
      return new Local(
          Path.of(percentDecode(text.substring(5).replaceFirst("^//(localhost(?=/))?", ""))));
    }
    if (text.matches("(?s)[a-z][a-z0-9-]+:/[^/]*@.*")) {
      throw new IllegalArgumentException(
          "the location " + text.substring(0, text.indexOf(':')) + ":/... needs two slashes");
    }
    if (!text.matches("(?s)[A-Za-z][A-Za-z0-9+.-]+://.*|jdbc:[a-z][a-z0-9-]*:.+")) {
      return new Local(Path.of(text));
    }
    String escaped =
        (text.matches("(?is)(s3|jdbc):.*") ? ILLEGAL_IN_LITERAL : ILLEGAL_IN_URI)
            .matcher(text)
            .replaceAll(illegal -> "%" + Integer.toHexString(illegal.group().charAt(0)));
    try {
      return new Store(new URI(escaped.endsWith("://") ? escaped + "/" : escaped));
    } catch (URISyntaxException invalid) {
      // The text may hold a password.
      throw new IllegalArgumentException(
          "the "
              + text.substring(0, text.indexOf(':'))
              + " location is not a URI: "
              + invalid.getReason());
    }
  }

  /**
   * People type these URIs, so spaces, plus signs and a rotation's percent signs stand as they are.
   */
  static String percentDecode(String path) {
    if (path.indexOf('%') < 0) {
      return path;
    }
    return URLDecoder.decode(
        path.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
