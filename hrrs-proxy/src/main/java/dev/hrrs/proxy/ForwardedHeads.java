package dev.hrrs.proxy;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.Http2Heads;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.HttpStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Fits the head of a message for its next hop. */
final class ForwardedHeads {

  /** Some servers want these to state a length even when it is 0 (RFC 9110, section 8.6). */
  private static final Set<String> WITH_BODY = Set.of("POST", "PUT", "PATCH");

  private ForwardedHeads() {}

  /** An offer of HTTP/2 is declined, so that what follows can be recorded. */
  static boolean asksForUpgrade(MessageHead head) {
    String protocol = head.headers().first("Upgrade");
    return protocol != null
        && !protocol.startsWith("h2")
        && Http1Framing.says(head.headers(), "upgrade");
  }

  /** HTTP/2 can have trailers after a stated length, and HTTP/1 only after chunks. */
  static long lengthToSend(MessageHead head, long length) {
    return length > 0
            && head.protocol().equals(Http2Heads.PROTOCOL)
            && head.headers().first("Trailer") != null
        ? HttpStream.UNKNOWN_LENGTH
        : length;
  }

  /** {@code length} is that of the body as it will be sent. */
  static MessageHead toTarget(
      MessageHead request,
      long length,
      boolean multiplexed,
      TargetUrl target,
      String client,
      String scheme) {
    Headers given = request.headers();
    List<Header> fields = endToEnd(request, length, asksForUpgrade(request));
    if (given.first("Host") == null) {
      fields.add(new Header("Host", target.authority()));
    }
    if (target.authorization() != null) {
      fields.removeIf(field -> field.is("Authorization"));
      fields.add(new Header("Authorization", target.authorization()));
    }
    if (multiplexed && HttpSyntax.isListed("trailers", String.join(",", given.all("TE")))) {
      fields.add(new Header("te", "trailers"));
    }
    if (length == 0
        && !multiplexed
        && WITH_BODY.contains(request.method())
        && given.first("Content-Length") == null) {
      fields.add(new Header("Content-Length", "0"));
    }
    addForwarding(fields, client, scheme);
    String path = HttpSyntax.originForm(request.target());
    return new MessageHead(
        request.method(),
        path.equals("*") || target.prefix().isEmpty() ? path : target.prefix() + path,
        0,
        "HTTP/1.1",
        Headers.of(fields));
  }

  static Headers forwarded(Headers headers, String client, String scheme) {
    List<Header> fields = new ArrayList<>(headers.asList());
    addForwarding(fields, client, scheme);
    return Headers.of(fields);
  }

  private static void addForwarding(List<Header> fields, String client, String scheme) {
    StringBuilder earlier = new StringBuilder(0);
    boolean hasScheme = false;
    for (Header field : fields) {
      hasScheme |= field.is("X-Forwarded-Proto");
      if (field.is("X-Forwarded-For")) {
        earlier.append(field.value()).append(", ");
      }
    }
    if (!earlier.isEmpty()) {
      fields.removeIf(field -> field.is("X-Forwarded-For"));
    }
    fields.add(new Header("X-Forwarded-For", earlier.isEmpty() ? client : earlier + client));
    if (!hasScheme) {
      fields.add(new Header("X-Forwarded-Proto", scheme));
    }
  }

  static MessageHead toClient(MessageHead response, long length) {
    return response.withHeaders(Headers.of(endToEnd(response, length, response.status() == 101)));
  }

  /** The same response, as the last on its connection. */
  static HttpMessage closing(HttpMessage response) {
    return new HttpMessage(closing(response.head()), response.payload(), response.trailers());
  }

  static MessageHead closing(MessageHead response) {
    return response.withHeaders(response.headers().plus("Connection", "close"));
  }

  static Headers trailers(Headers fields) {
    return fields.isEmpty()
        ? fields
        : Headers.of(
            fields.asList().stream().filter(field -> HttpSyntax.isToken(field.name())).toList());
  }

  /**
   * The length is set here whatever {@code Connection} lists, or a body could pass for the next
   * message.
   */
  private static List<Header> endToEnd(MessageHead head, long length, boolean upgrade) {
    Headers headers = head.headers();
    Set<String> connection = HttpSyntax.connectionOptions(headers);
    List<Header> fields = new ArrayList<>(headers.size() + 3);
    boolean hasLength = false;
    for (int i = 0; i < headers.size(); i++) {
      Header field = headers.get(i);
      if (field.is("Content-Length")) {
        if (length >= 0 && !hasLength) {
          fields.add(length == 0 ? field : new Header(field.name(), Long.toString(length)));
          hasLength = true;
        }
      } else if (field.is("Host")
          || (upgrade && field.is("Upgrade"))
          || (!HttpSyntax.isHopByHop(field, connection) && HttpSyntax.isToken(field.name()))) {
        fields.add(field);
      }
    }
    if (length > 0 && !hasLength) {
      fields.add(new Header("Content-Length", Long.toString(length)));
    }
    if (upgrade) {
      fields.add(new Header("Connection", "Upgrade"));
    }
    return fields;
  }
}
