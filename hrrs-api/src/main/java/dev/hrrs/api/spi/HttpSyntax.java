package dev.hrrs.api.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The few rules of RFC 9110 and RFC 3986 that apply to a record's text. */
public final class HttpSyntax {
  private static final Pattern ORIGIN = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://[^/?#]*");
  private static final Pattern BOUNDARY =
      Pattern.compile("(?i);\\s*boundary\\s*=\\s*(?:\"([^\"]*)\"|([^;\\s]+))");
  private static final boolean[] TOKEN_CHARS = new boolean[128];

  static {
    for (char c = '!'; c <= '~'; c++) {
      TOKEN_CHARS[c] = "\"(),/:;<=>?@[\\]{}".indexOf(c) < 0;
    }
  }

  private HttpSyntax() {}

  /** Whether this can be a method or a header name. */
  public static boolean isToken(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= TOKEN_CHARS.length || !TOKEN_CHARS[c]) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  /** A request target without its query. */
  public static String path(String target) {
    int query = target.indexOf('?');
    return query < 0 ? target : target.substring(0, query);
  }

  /** The group that a request gets unless it is given one: {@code /a/b?x} gives {@code a.b}. */
  public static String defaultGroup(String target) {
    String path = path(target);
    return (path.startsWith("/") ? path.substring(1) : path).replace('/', '.');
  }

  /** A {@code Content-Type} in lower case and without parameters; empty if there is none. */
  public static String mediaType(@Nullable String contentType) {
    if (contentType == null) {
      return "";
    }
    int parameters = contentType.indexOf(';');
    return (parameters < 0 ? contentType : contentType.substring(0, parameters))
        .trim()
        .toLowerCase(Locale.ROOT);
  }

  /**
   * Header text as one char per wire byte. Containers read header bytes as ISO-8859-1, so such text
   * is unchanged; text beyond that came from a person, and becomes UTF-8.
   */
  public static String headerOctets(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xff) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
      }
    }
    return text;
  }

  /** Only the path and query of an absolute target. Any other target is returned as it is. */
  public static String originForm(String target) {
    if (target.startsWith("/")) {
      return target;
    }
    Matcher origin = ORIGIN.matcher(target);
    if (!origin.lookingAt()) {
      return target;
    }
    int fragment = target.indexOf('#', origin.end());
    String rest = target.substring(origin.end(), fragment < 0 ? target.length() : fragment);
    return rest.startsWith("/") ? rest : "/" + rest;
  }

  /** Whether the message belongs to a gRPC call. gRPC-Web needs no HTTP/2, and is not meant. */
  public static boolean isGrpc(Headers headers) {
    String type = headers.first("Content-Type");
    return type != null
        && type.startsWith("application/grpc")
        && !type.startsWith("application/grpc-web");
  }

  /** The boundary of a multipart {@code Content-Type}, or null if it has none. */
  public static @Nullable String boundary(String contentType) {
    Matcher boundary = BOUNDARY.matcher(contentType);
    return !boundary.find()
        ? null
        : boundary.group(1) != null ? boundary.group(1) : boundary.group(2);
  }

  /** The {@code user:password} that follows {@code Basic}, or null if this is not one. */
  public static @Nullable String basicCredentials(String base64) {
    try {
      String text = new String(Base64.getDecoder().decode(base64), UTF_8);
      return text.indexOf(':') >= 0
              && Text.printable(text).equals(text)
              && text.indexOf('\uFFFD') < 0
          ? text
          : null;
    } catch (IllegalArgumentException otherScheme) {
      return null;
    }
  }

  /** The scheme and host that a request was made to, as far as they are known. */
  public static String origin(HttpRequestRecord record) {
    String host = record.headers().first("Host");
    return ("https".equals(record.scheme()) ? "https://" : "http://")
        + (host != null && host.matches("[\\w.:\\[\\]-]+") ? host : "localhost");
  }

  /** An address as RFC 5952 spells it, with no zone. */
  public static String address(InetAddress address) {
    String text = address.getHostAddress();
    if (text.indexOf(':') < 0) {
      return text;
    }
    String full = ":" + text.replaceFirst("%.*", "") + ":";
    for (int zeros = 8; zeros > 1; zeros--) {
      String run = ":0".repeat(zeros) + ":";
      if (full.contains(run)) {
        full = full.replaceFirst(run, "::");
        break;
      }
    }
    return full.replaceAll("^:(?!:)|(?<!:):$", "");
  }

  public static String endpoint(InetAddress address, int port) {
    return (address instanceof Inet6Address ? "[" + address(address) + "]" : address(address))
        + ":"
        + port;
  }

  /** The names that {@code Connection} lists, in lower case, as far as they are of any concern. */
  public static Set<String> connectionOptions(Headers headers) {
    Set<String> options = Set.of();
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      if (header.is("Connection") && !header.value().equalsIgnoreCase("keep-alive")) {
        options = options.isEmpty() ? new HashSet<>() : options;
        for (String option : header.value().split(",", -1)) {
          options.add(option.strip().toLowerCase(Locale.ROOT));
        }
      }
    }
    return options;
  }

  /** RFC 9110, section 7.6.1, and a proxy's own credentials. */
  public static boolean isHopByHop(Header header, Set<String> connectionOptions) {
    return header.is("Connection")
        || header.is("Keep-Alive")
        || header.is("Transfer-Encoding")
        || header.is("TE")
        || header.is("Upgrade")
        || header.is("Proxy-Connection")
        || header.is("Proxy-Authorization")
        || header.is("HTTP2-Settings")
        || (!connectionOptions.isEmpty()
            && connectionOptions.contains(header.name().toLowerCase(Locale.ROOT)));
  }

  public static boolean isListed(String name, String list) {
    if (list.indexOf(',') < 0) {
      return list.strip().equalsIgnoreCase(name);
    }
    return Arrays.stream(list.split(",", -1)).anyMatch(item -> item.strip().equalsIgnoreCase(name));
  }
}
