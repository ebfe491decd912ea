package dev.hrrs.transport.internal.device;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/**
 * A location of HTTP or WebSocket that is connected to. Its query belongs to the server.
 *
 * @param target the path and the query
 */
record WebAddress(String name, Origin origin, String target) {
  static WebAddress of(URI location, Map<String, String> settings) throws IOException {
    TargetUrl url =
        TargetUrl.parse(
            location.getScheme() + "://" + requireNonNullElse(location.getRawAuthority(), ""));
    URI ascii = URI.create(location.toASCIIString());
    return new WebAddress(
        new Location.Store(location).name(),
        new Origin(url, LoopCalls.route(url.isSecure() ? TlsSettings.client(settings) : null)),
        (ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath())
            + (ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery()));
  }

  /** With our host, and the location's credentials if it has any. */
  MessageHead head(String method, String path, Headers headers) {
    Headers own = headers.with("Host", origin.url().authority());
    String credentials = origin.url().authorization();
    return new MessageHead(
        method,
        path,
        0,
        "HTTP/1.1",
        credentials == null ? own : own.with("Authorization", credentials));
  }
}
