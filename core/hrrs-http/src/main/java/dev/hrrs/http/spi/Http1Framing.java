package dev.hrrs.http.spi;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.internal.BodyReader;
import java.net.ProtocolException;

/** Where a message ends, and whether another may follow it, by RFC 9112. */
public final class Http1Framing {

  public static final long CHUNKED = BodyReader.CHUNKED;
  public static final long UNTIL_CLOSE = BodyReader.UNTIL_CLOSE;

  private Http1Framing() {}

  /** Whether a response has no body, whatever its head says. */
  public static boolean isBodiless(int status, String method) {
    return status < 200 || status == 204 || status == 304 || method.equals("HEAD");
  }

  /**
   * A count, {@link #CHUNKED} or {@link #UNTIL_CLOSE}. {@code method} is the request's. In a
   * response, chunks win over a count.
   */
  public static long bodyLength(MessageHead head, String method) throws ProtocolException {
    boolean request = head.isRequest();
    if (!request && isBodiless(head.status(), method)) {
      return 0;
    }
    long count = -1;
    boolean chunked = false;
    Headers headers = head.headers();
    for (int i = 0; i < headers.size(); i++) {
      Header field = headers.get(i);
      if (field.is("Content-Length")) {
        long stated = count(field.value());
        if (count >= 0 && (request || stated != count)) {
          throw ambiguous();
        }
        count = stated;
      } else if (field.is("Transfer-Encoding")
          && (request || !field.value().equalsIgnoreCase("identity"))) {
        if (chunked || !field.value().equalsIgnoreCase("chunked")) {
          throw ambiguous();
        }
        chunked = true;
      }
    }
    if (request && chunked && hasTwoReadings(head)) {
      throw ambiguous();
    }
    return chunked ? CHUNKED : count >= 0 ? count : request ? 0 : UNTIL_CLOSE;
  }

  /** Whether another reader could take a chunked message to end elsewhere. */
  public static boolean hasTwoReadings(MessageHead head) {
    return head.isChunked()
        && (head.protocol().equals("HTTP/1.0") || head.headers().first("Content-Length") != null);
  }

  private static long count(String digits) throws ProtocolException {
    if (digits.isEmpty() || digits.length() > 18) {
      throw ambiguous();
    }
    long count = 0;
    for (int i = 0; i < digits.length(); i++) {
      char digit = digits.charAt(i);
      if (digit < '0' || digit > '9') {
        throw ambiguous();
      }
      count = 10 * count + digit - '0';
    }
    return count;
  }

  public static ProtocolException ambiguous() {
    return new ProtocolException("the message's length is ambiguous");
  }

  /** Whether {@code Connection} lists this option. */
  public static boolean says(Headers headers, String option) {
    for (int i = 0; i < headers.size(); i++) {
      if (headers.get(i).is("Connection") && HttpSyntax.isListed(option, headers.get(i).value())) {
        return true;
      }
    }
    return false;
  }

  /** Whether its sender means to keep the connection after this exchange. */
  public static boolean keepsAlive(MessageHead head) {
    return !says(head.headers(), "close")
        && (!head.protocol().equals("HTTP/1.0") || says(head.headers(), "keep-alive"));
  }

  /** Whether the client waits for a 100 before it sends its body. */
  public static boolean expectsContinue(MessageHead request) {
    return "100-continue".equalsIgnoreCase(request.headers().first("Expect"));
  }
}
