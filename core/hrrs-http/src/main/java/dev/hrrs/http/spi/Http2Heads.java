package dev.hrrs.http.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import java.util.stream.Stream;

/** Gives the fields of HTTP/2 the form that HTTP/1 would have had. */
public final class Http2Heads {

  public static final String PROTOCOL = "HTTP/2.0";

  private Http2Heads() {}

  /** Without the fields that stand for a start line. */
  public static Headers plain(Headers all) {
    return Headers.of(
        all.asList().stream().filter(field -> !field.name().startsWith(":")).toList());
  }

  /** It gets a {@code Host}, and one {@code Cookie}. */
  public static MessageHead request(String method, Headers all) {
    String authority = all.first(":authority");
    Headers headers = plain(all);
    if (authority != null && headers.first("Host") == null) {
      headers =
          Headers.of(
              Stream.concat(Stream.of(new Header("host", authority)), headers.asList().stream())
                  .toList());
    }
    if (headers.all("Cookie").size() > 1) {
      headers = headers.with("Cookie", String.join("; ", headers.all("Cookie")));
    }
    String path = requireNonNullElse(all.first(":path"), "");
    String target =
        !path.isEmpty() ? path : authority == null || authority.isEmpty() ? "/" : authority;
    return new MessageHead(method, MessageHead.targetText(target), 0, PROTOCOL, headers);
  }
}
