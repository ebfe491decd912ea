package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A request as it goes out. */
final class WireRequest {

  private final MessageHead head;
  private final Payload body;
  private final Headers trailers;
  private final TargetUrl destination;
  private final boolean grpc;
  private final boolean upgrade;
  private boolean takesTrailers;

  /** {@code target} is in origin form, with any prefix already in place. */
  WireRequest(
      String method,
      String target,
      Headers headers,
      Payload body,
      Headers trailers,
      HostRewrite host) {
    this.body = body;
    this.trailers = trailers;
    this.destination = host.target();
    this.grpc = HttpSyntax.isGrpc(headers);
    this.upgrade = Messages.isWebSocketUpgrade(method, headers);
    Headers fields = framed(host.apply(headers));
    this.head =
        new MessageHead(
            method, target, 0, "HTTP/1.1", upgrade ? WebSocketEndpoint.upgrading(fields) : fields);
  }

  static WireRequest of(HttpRequestRecord record, HostRewrite host) {
    String prefix = host.prefix();
    String path = HttpSyntax.originForm(record.uri());
    return new WireRequest(
        record.method(),
        prefix.isEmpty() || path.equals("*") ? path : prefix + path,
        record.headers(),
        record.payload(),
        record.trailers(),
        host);
  }

  private Headers framed(Headers headers) {
    Set<String> connectionOptions = HttpSyntax.connectionOptions(headers);
    List<Header> fields = new ArrayList<>(headers.size() + 2);
    boolean needsLength = body.size() > 0;
    boolean hasLength = false;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      if (header.is("Content-Length")) {
        needsLength = true;
        if (!hasLength && trailers.isEmpty()) {
          fields.add(new Header(header.name(), Integer.toString(body.size())));
          hasLength = true;
        }
      } else if (!header.is("Host") && HttpSyntax.isHopByHop(header, connectionOptions)) {
        needsLength |= header.is("Transfer-Encoding");
        takesTrailers |= header.is("TE") && header.value().contains("trailers");
      } else if (destination.authorization() == null || !header.is("Authorization")) {
        fields.add(inOctets(header));
      }
    }
    if (destination.authorization() != null) {
      fields.add(new Header("Authorization", destination.authorization()));
    }
    if (!trailers.isEmpty()) {
      fields.add(new Header("Transfer-Encoding", "chunked"));
    } else if (needsLength && !hasLength) {
      fields.add(new Header("Content-Length", Integer.toString(body.size())));
    }
    return Headers.of(fields);
  }

  private static Header inOctets(Header header) {
    String octets = HttpSyntax.headerOctets(header.value());
    return octets.length() == header.value().length() ? header : new Header(header.name(), octets);
  }

  MessageHead head() {
    return head;
  }

  /** Refusing a stream costs HTTP/2 no connection, so there is no reason to wait for a 100. */
  MessageHead headForHttp2() {
    Headers headers = head.headers().without("Expect");
    return head.withHeaders(takesTrailers || grpc ? headers.plus("te", "trailers") : headers);
  }

  long length() {
    return trailers.isEmpty() ? body.size() : HttpStream.UNKNOWN_LENGTH;
  }

  /** The record of this request as it goes out. */
  HttpRequestRecord toRecord(HttpRequestRecord from) {
    // The target's own password is in no recording.
    Headers sent =
        destination.authorization() == null
            ? head.headers()
            : head.headers().with("Authorization", "Basic ***");
    return from.toBuilder().scheme(destination.scheme()).uri(head.target()).headers(sent).build();
  }

  String method() {
    return head.method();
  }

  String target() {
    return head.target();
  }

  boolean isUpgrade() {
    return upgrade;
  }

  boolean isGrpc() {
    return grpc;
  }

  Payload body() {
    return body;
  }

  Headers trailers() {
    return trailers.isEmpty()
        ? trailers
        : Headers.of(
            trailers.asList().stream()
                .map(
                    field ->
                        inOctets(new Header(field.name().toLowerCase(Locale.ROOT), field.value())))
                .toList());
  }
}
