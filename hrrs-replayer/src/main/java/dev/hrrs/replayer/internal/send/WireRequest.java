package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.internal.HttpSyntax;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.net.URIAuthority;

/** A request as it goes out. HttpCore's own classes would parse and tidy its target. */
final class WireRequest extends BasicHttpRequest {
  private static final Pattern FORWARDED_HOST =
      Pattern.compile("(?i)(?<=^|[;, ])host=(?:\"[^\"]*\"|[^;,]*)");

  private final String target;
  private final Payload body;
  private final Headers trailers;
  private final Target destination;
  private final boolean grpc;
  private boolean takesTrailers;

  /** {@code target} is in origin form, with any prefix already in place. */
  WireRequest(
      String method,
      String target,
      Headers headers,
      Payload body,
      Headers trailers,
      Target destination,
      boolean originalHost) {
    super(method, (String) null);
    this.target = target;
    this.body = body;
    this.trailers = trailers;
    this.destination = destination;
    this.grpc = Grpc.isCall(headers);
    addHeaders(headers, destination, originalHost);
  }

  static WireRequest of(HttpRequestRecord record, Target destination, boolean originalHost) {
    String path = HttpSyntax.originForm(record.uri());
    String target =
        destination.prefix().isEmpty() || path.equals("*") ? path : destination.prefix() + path;
    return new WireRequest(
        record.method(),
        octets(target),
        record.headers(),
        record.payload(),
        record.trailers(),
        destination,
        originalHost);
  }

  private static String octets(String target) {
    for (int i = 0; i < target.length(); i++) {
      if (target.charAt(i) > 0x7f) {
        return new String(target.getBytes(UTF_8), ISO_8859_1);
      }
    }
    return target;
  }

  private void addHeaders(Headers headers, Target destination, boolean originalHost) {
    String connectionOptions =
        headers.first("Connection") == null ? "" : String.join(",", headers.all("Connection"));
    boolean needsLength = body.size() > 0;
    boolean hasLength = false;
    boolean hasHost = headers.first("Host") != null;
    if (!hasHost) {
      add("Host", destination.authority());
    }
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      if (header.is("Content-Length")) {
        needsLength = true;
        if (!hasLength && trailers.isEmpty()) {
          add(header.name(), Integer.toString(body.size()));
          hasLength = true;
        }
      } else if (header.is("Host")) {
        add(
            header.name(),
            originalHost ? HttpSyntax.headerOctets(header.value()) : destination.authority());
      } else if (HttpSyntax.isHopByHop(header, connectionOptions)) {
        needsLength |= header.is("Transfer-Encoding");
        takesTrailers |= header.is("TE") && header.value().contains("trailers");
      } else if (destination.authorization() == null || !header.is("Authorization")) {
        add(
            header.name(),
            HttpSyntax.headerOctets(
                originalHost ? header.value() : followingHost(header, destination)));
      }
    }
    if (destination.authorization() != null) {
      add("Authorization", destination.authorization());
    }
    if (!trailers.isEmpty()) {
      add("Transfer-Encoding", "chunked");
    } else if (needsLength && !hasLength) {
      add("Content-Length", Integer.toString(body.size()));
    }
  }

  /** An application behind a proxy builds its links from these, and would link to production. */
  private static String followingHost(Header header, Target destination) {
    if (header.is("X-Forwarded-Host")) {
      return destination.authority();
    }
    return header.is("Forwarded")
        ? FORWARDED_HOST
            .matcher(header.value())
            .replaceAll(Matcher.quoteReplacement("host=\"" + destination.authority() + "\""))
        : header.value();
  }

  private void add(String name, String value) {
    addHeader(new BasicHeader(name, value));
  }

  /**
   * HTTP/2 has the host in a field of its own, frames bodies itself, and allows no space around a
   * value.
   */
  void adaptToHttp2() {
    org.apache.hc.core5.http.Header[] fields = getHeaders();
    setHeaders();
    setScheme(destination.scheme());
    for (org.apache.hc.core5.http.Header field : fields) {
      if (field.getName().equalsIgnoreCase("Host")) {
        setAuthority(authority(field.getValue().strip()));
      }
      // HttpCore would wait without end for a 100 that the server need not send.
      else if (!field.getName().matches("(?i)transfer-encoding|expect")) {
        add(field.getName(), field.getValue().strip());
      }
    }
    if (takesTrailers || grpc) {
      add("te", "trailers");
    }
  }

  private URIAuthority authority(String host) {
    try {
      return URIAuthority.create(host);
    } catch (URISyntaxException invalid) {
      return new URIAuthority(destination.host().replaceAll("[\\[\\]]", ""), destination.port());
    }
  }

  boolean isGrpc() {
    return grpc;
  }

  Payload body() {
    return body;
  }

  Headers trailers() {
    return trailers;
  }

  @Override
  public String getPath() {
    return target;
  }

  @Override
  public String getRequestUri() {
    return target;
  }
}
