package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.internal.BodyReader;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A whole request or response, to and from its bytes in HTTP/1. */
public record HttpMessage(MessageHead head, Payload payload, Headers trailers) {
  /**
   * Reads a range that holds one message and no more, whatever its head says of its length. Null if
   * it is not HTTP.
   */
  public static @Nullable HttpMessage parse(byte[] bytes, int from, int to) {
    for (int start = from, headEnd; ; start = headEnd) {
      headEnd = MessageHead.end(bytes, start, to);
      headEnd = headEnd < 0 ? to : headEnd;
      MessageHead head = MessageHead.parse(bytes, start, headEnd);
      if (head == null || head.status() / 100 != 1 || head.status() == 101 || headEnd == to) {
        return head == null ? null : of(head, bytes, headEnd, to);
      }
    }
  }

  /** The message whose body, with any chunks still on, fills this range. */
  public static HttpMessage of(MessageHead head, byte[] bytes, int headEnd, int to) {
    long declared = head.headers().contentLength();
    int end = to;
    while (!head.isChunked()
        && end - headEnd > Math.max(declared, 0)
        && (declared >= 0 || head.isRequest())
        && to - end < 4
        && (bytes[end - 1] == '\n' || bytes[end - 1] == '\r')) {
      end--;
    }
    end = end - headEnd > Math.max(declared, 0) ? to : end;
    boolean bodiless = headEnd == to && !head.isRequest();
    BodyReader body =
        new BodyReader(
            bodiless
                ? 0
                : head.isChunked() ? BodyReader.CHUNKED : Math.max(declared, end - headEnd),
            Integer.MAX_VALUE);
    body.read(bytes, headEnd, end);
    body.end(true);
    Payload payload = body.payload();
    if (head.isChunked() && payload.size() == 0 && body.isBroken() && payload.missingBytes() == 0) {
      // Some tools take the chunks off and leave the header.
      payload =
          Payload.adopt(Arrays.copyOfRange(bytes, headEnd, end))
              .withState(headEnd == end ? Payload.State.CUT : Payload.State.COMPLETE, 0);
    } else if (declared >= 0 && payload.size() > declared) {
      // An editor may have turned the body's line ends into CRLF.
      String unix = new String(payload.bytes(), ISO_8859_1).replace("\r\n", "\n");
      payload = unix.length() == declared ? Payload.adopt(unix.getBytes(ISO_8859_1)) : payload;
    }
    return new HttpMessage(head, payload, body.trailers());
  }

  public static HttpMessage request(HttpRequestRecord record) {
    return new HttpMessage(
        new MessageHead(record.method(), record.uri(), 0, protocol(record), record.headers()),
        record.payload(),
        record.trailers());
  }

  public static HttpMessage response(HttpRequestRecord record, RecordedResponse response) {
    return new HttpMessage(
        new MessageHead("", "", response.status(), protocol(record), response.headers()),
        response.payload(),
        response.trailers());
  }

  private static String protocol(HttpRequestRecord record) {
    return "HTTP/1.0".equals(record.protocol()) ? "HTTP/1.0" : "HTTP/1.1";
  }

  /** Starts a record of this request, in the group that its path gives. */
  public HttpRequestRecord.Builder toRecord() {
    return HttpRequestRecord.builder()
        .method(head.method())
        .uri(head.target())
        .group(HttpSyntax.defaultGroup(HttpSyntax.originForm(head.target())))
        .protocol(head.protocol())
        .headers(head.headers())
        .payload(payload)
        .trailers(trailers);
  }

  public RecordedResponse toResponse() {
    return RecordedResponse.of(head.status(), head.headers(), payload).withTrailers(trailers);
  }

  /**
   * What comes before the body, the body itself uncopied, and what comes after it. A body that was
   * cut keeps the length that it should have had, so that a reader can tell.
   */
  public List<ByteBuffer> toParts() throws RecordRejectedException {
    boolean cut = payload.state() == Payload.State.CUT;
    boolean chunked = head.isChunked() || !trailers.isEmpty();
    Headers headers = head.headers();
    if (chunked && !head.isChunked()) {
      headers = headers.without("Content-Length").plus("Transfer-Encoding", "chunked");
    } else if (!chunked
        && (cut || payload.size() > 0 || (head.isRequest() && headers.contentLength() > 0))) {
      headers =
          headers.with(
              "Content-Length",
              Long.toString(payload.size() + (cut ? Math.max(1, payload.missingBytes()) : 0)));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream(512);
    line(
        head.isRequest()
            ? new String(
                (head.method() + " " + head.target() + " " + head.protocol()).getBytes(UTF_8),
                ISO_8859_1)
            : head.protocol()
                + " "
                + String.format(Locale.ROOT, "%03d ", head.status())
                + MessageHead.reasonFor(head.status()),
        out);
    fields(headers, out);
    if (chunked && payload.size() > 0) {
      line(Integer.toHexString(payload.size()), out);
    }
    ByteBuffer before = ByteBuffer.wrap(out.toByteArray());
    out.reset();
    if (chunked && payload.size() > 0) {
      line("", out);
    }
    if (chunked && !cut) {
      line("0", out);
      fields(trailers, out);
    }
    return List.of(before, payload.asByteBuffer(), ByteBuffer.wrap(out.toByteArray()));
  }

  public static byte[] join(List<ByteBuffer> parts) {
    ByteBuffer whole = ByteBuffer.allocate(parts.stream().mapToInt(ByteBuffer::remaining).sum());
    parts.forEach(whole::put);
    return whole.array();
  }

  private static void fields(Headers headers, ByteArrayOutputStream out)
      throws RecordRejectedException {
    for (Header header : headers) {
      line(HttpSyntax.headerOctets(header.toString()), out);
    }
    line("", out);
  }

  private static void line(String text, ByteArrayOutputStream out) throws RecordRejectedException {
    if (text.indexOf('\n') >= 0 || text.indexOf('\r') >= 0) {
      throw new RecordRejectedException(
          "a line break in its target or a header cannot be written as HTTP");
    }
    out.writeBytes(text.getBytes(ISO_8859_1));
    out.write('\r');
    out.write('\n');
  }
}
