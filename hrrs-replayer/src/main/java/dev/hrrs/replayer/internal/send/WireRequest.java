package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.TargetUrl;
import java.net.URISyntaxException;
import java.util.Arrays;
import org.apache.hc.core5.http.message.BasicHeader;
import org.apache.hc.core5.http.message.BasicHttpRequest;
import org.apache.hc.core5.net.URIAuthority;

/** A request as it goes out. HttpCore's own classes would parse and tidy its target. */
final class WireRequest extends BasicHttpRequest {
  private final String target;
  private final Payload body;
  private final Headers trailers;
  private final TargetUrl destination;
  private final boolean grpc;
  private boolean takesTrailers;

  /** {@code target} is in origin form, with any prefix already in place. */
  WireRequest(
      String method,
      String target,
      Headers headers,
      Payload body,
      Headers trailers,
      HostRewrite host) {
    super(method, (String) null);
    this.target = target;
    this.body = body;
    this.trailers = trailers;
    this.destination = host.target();
    this.grpc = GrpcStatus.isCall(headers);
    addHeaders(host.apply(headers));
  }

  static WireRequest of(HttpRequestRecord record, HostRewrite host) {
    TargetUrl destination = host.target();
    String path = HttpSyntax.originForm(record.uri());
    String target =
        destination.prefix().isEmpty() || path.equals("*") ? path : destination.prefix() + path;
    return new WireRequest(
        record.method(),
        octets(target),
        record.headers(),
        record.payload(),
        record.trailers(),
        host);
  }

  private static String octets(String target) {
    for (int i = 0; i < target.length(); i++) {
      if (target.charAt(i) > 0x7f) {
        return new String(target.getBytes(UTF_8), ISO_8859_1);
      }
    }
    return target;
  }

  private void addHeaders(Headers headers) {
    String connectionOptions =
        headers.first("Connection") == null ? "" : String.join(",", headers.all("Connection"));
    boolean needsLength = body.size() > 0;
    boolean hasLength = false;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      if (header.is("Content-Length")) {
        needsLength = true;
        if (!hasLength && trailers.isEmpty()) {
          add(header.name(), Integer.toString(body.size()));
          hasLength = true;
        }
      } else if (header.is("Host")) {
        add(header.name(), HttpSyntax.headerOctets(header.value()));
      } else if (HttpSyntax.isHopByHop(header, connectionOptions)) {
        needsLength |= header.is("Transfer-Encoding");
        takesTrailers |= header.is("TE") && header.value().contains("trailers");
      } else if (destination.authorization() == null || !header.is("Authorization")) {
        add(header.name(), HttpSyntax.headerOctets(header.value()));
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

  /** The record of this request as it goes out. */
  HttpRequestRecord toRecord(HttpRequestRecord from) {
    Headers sent = ExchangeHandler.headers(Arrays.asList(getHeaders()));
    // The target's own password is in no recording.
    sent = destination.authorization() == null ? sent : sent.with("Authorization", "Basic ***");
    return from.toBuilder()
        .scheme(destination.scheme())
        .uri(new String(target.getBytes(ISO_8859_1), UTF_8))
        .headers(sent)
        .build();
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
