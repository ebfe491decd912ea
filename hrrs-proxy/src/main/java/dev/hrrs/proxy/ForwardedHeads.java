package dev.hrrs.proxy;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.Http1Connection;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.TargetUrl;
import java.util.ArrayList;
import java.util.List;

/** Fits the head of a message for its next hop. */
final class ForwardedHeads {
  private ForwardedHeads() {}

  private static String connection(MessageHead head) {
    return head.headers().first("Connection") == null
        ? ""
        : String.join(",", head.headers().all("Connection"));
  }

  static boolean says(MessageHead head, String option) {
    return HttpSyntax.isListed(option, connection(head));
  }

  /** An offer of HTTP/2 is declined, so that what follows can be recorded. */
  static boolean asksForUpgrade(MessageHead head) {
    String protocol = head.headers().first("Upgrade");
    return protocol != null && !protocol.startsWith("h2") && says(head, "upgrade");
  }

  /** {@code length} is that of the body as it will be sent. */
  static MessageHead toTarget(
      MessageHead request, long length, TargetUrl target, String client, String scheme) {
    List<Header> fields = endToEnd(request, length, asksForUpgrade(request));
    fields.removeIf(
        field ->
            field.is("Expect") || (target.authorization() != null && field.is("Authorization")));
    if (request.headers().first("Host") == null) {
      fields.add(new Header("Host", target.authority()));
    }
    if (target.authorization() != null) {
      fields.add(new Header("Authorization", target.authorization()));
    }
    String path = HttpSyntax.originForm(request.target());
    return new MessageHead(
        request.method(),
        path.equals("*") ? path : target.prefix() + path,
        0,
        "HTTP/1.1",
        forwarded(Headers.of(fields), client, scheme));
  }

  static Headers forwarded(Headers headers, String client, String scheme) {
    String earlier =
        headers.first("X-Forwarded-For") == null
            ? ""
            : String.join(", ", headers.all("X-Forwarded-For")) + ", ";
    Headers chained = headers.with("X-Forwarded-For", earlier + client);
    return chained.first("X-Forwarded-Proto") == null
        ? chained.plus("X-Forwarded-Proto", scheme)
        : chained;
  }

  static MessageHead toClient(MessageHead response, long length, boolean last) {
    List<Header> fields = endToEnd(response, length, response.status() == 101);
    if (last && response.status() != 101) {
      fields.add(new Header("Connection", "close"));
    }
    return new MessageHead("", "", response.status(), "HTTP/1.1", Headers.of(fields));
  }

  /**
   * The length is set here whatever {@code Connection} lists, or a body could pass for the next
   * message.
   */
  private static List<Header> endToEnd(MessageHead head, long length, boolean upgrade) {
    String connection = connection(head);
    List<Header> fields = new ArrayList<>(head.headers().size() + 3);
    for (Header field : head.headers()) {
      if (field.is("Content-Length")
          ? length == 0
          : field.is("Host")
              || !HttpSyntax.isHopByHop(field, connection)
              || (upgrade && field.is("Upgrade"))) {
        fields.add(field);
      }
    }
    if (length > 0) {
      fields.add(new Header("Content-Length", Long.toString(length)));
    } else if (length == Http1Connection.CHUNKED) {
      fields.add(new Header("Transfer-Encoding", "chunked"));
    }
    if (upgrade) {
      fields.add(new Header("Connection", "Upgrade"));
    }
    return fields;
  }
}
