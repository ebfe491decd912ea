package dev.hrrs.net.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.Http1Encoder;
import dev.hrrs.http.spi.Http2Heads;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.AsciiString;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Heads to and from the fields of HTTP/2 (RFC 9113, section 8). */
final class Http2Fields {

  private Http2Fields() {}

  /** Refuses what would mean something else once it is spelt in HTTP/1. */
  static Headers read(Http2Headers fields) throws ProtocolException {
    List<Header> all = new ArrayList<>(fields.size());
    for (Map.Entry<CharSequence, CharSequence> field : fields) {
      String value = field.getValue().toString();
      if (value.indexOf('\r') >= 0 || value.indexOf('\n') >= 0 || value.indexOf(0) >= 0) {
        throw new ProtocolException("a field's value has a line break or a zero byte");
      }
      all.add(new Header(field.getKey().toString(), value));
    }
    return Headers.of(all);
  }

  static MessageHead request(Headers all) throws ProtocolException {
    String method = requireNonNullElse(all.first(":method"), "");
    String path = requireNonNullElse(all.first(":path"), "");
    String authority = all.first(":authority");
    String host = all.first("host");
    if (!HttpSyntax.isToken(method)
        || !(path.startsWith("/") || path.equals("*") || method.equals("CONNECT"))
        || path.chars().anyMatch(c -> c <= ' ')
        || (host != null && authority != null && !host.equalsIgnoreCase(authority))) {
      throw new ProtocolException("the head is not valid HTTP/2");
    }
    return Http2Heads.request(method, all);
  }

  static MessageHead response(Headers all) throws ProtocolException {
    String status = requireNonNullElse(all.first(":status"), "");
    if (status.length() != 3
        || status.charAt(0) == '0'
        || status.equals("101")
        || !status.chars().allMatch(c -> c >= '0' && c <= '9')) {
      throw new ProtocolException("the head is not valid HTTP/2");
    }
    return new MessageHead(
        "", "", Integer.parseInt(status), Http2Heads.PROTOCOL, Http2Heads.plain(all));
  }

  static Http2Headers ofRequest(MessageHead head, TargetUrl destination) {
    String host = requireNonNullElse(head.headers().first("Host"), "").strip();
    return add(
        new DefaultHttp2Headers(false)
            .method(new AsciiString(head.method()))
            .scheme(new AsciiString(destination.scheme()))
            .authority(new AsciiString(host.isEmpty() ? destination.authority() : host))
            .path(new AsciiString(Http1Encoder.octets(head.target()))),
        head.headers());
  }

  static Http2Headers ofResponse(MessageHead head) {
    return add(
        new DefaultHttp2Headers(false).status(new AsciiString(Integer.toString(head.status()))),
        head.headers());
  }

  static Http2Headers ofTrailers(Headers trailers) {
    return add(new DefaultHttp2Headers(false), trailers);
  }

  /** HTTP/2 frames bodies itself, and allows no capital in a name and no space around a value. */
  private static Http2Headers add(Http2Headers fields, Headers headers) {
    for (Header header : headers) {
      if (!header.is("Host")
          && (!HttpSyntax.isHopByHop(header, Set.of())
              || (header.is("TE") && header.value().equals("trailers")))) {
        fields.add(
            new AsciiString(header.name()).toLowerCase(), new AsciiString(header.value().trim()));
      }
    }
    return fields;
  }
}
