package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An HTTP/1 message as it was on the wire, with one char for each byte. */
public record WireMessage(String head, String body) {
  /** Reads one message that has a length or chunks; null if the stream ends before it starts. */
  public static @Nullable WireMessage read(InputStream in) throws IOException {
    String head = readHead(in);
    return head == null ? null : new WireMessage(head, readBody(head, in));
  }

  public static @Nullable String readHead(InputStream in) throws IOException {
    String firstLine = readLine(in);
    if (firstLine == null) {
      return null;
    }
    StringBuilder head = new StringBuilder(firstLine);
    for (String line = readLine(in); line != null && !line.isEmpty(); line = readLine(in)) {
      head.append('\n').append(line);
    }
    return head.toString();
  }

  public static String readBody(String head, InputStream in) throws IOException {
    WireMessage message = new WireMessage(head, "");
    if (!message.header("Transfer-Encoding").equalsIgnoreCase("chunked")) {
      String length = message.header("Content-Length");
      return new String(in.readNBytes(length.isEmpty() ? 0 : Integer.parseInt(length)), ISO_8859_1);
    }
    StringBuilder body = new StringBuilder();
    for (String size = readLine(in); size != null && !size.equals("0"); size = readLine(in)) {
      body.append(new String(in.readNBytes(Integer.parseInt(size, 16)), ISO_8859_1));
      readLine(in);
    }
    for (String trailer = readLine(in);
        trailer != null && !trailer.isEmpty();
        trailer = readLine(in)) {
      body.append("\ntrailer ").append(trailer);
    }
    return body.toString();
  }

  private static @Nullable String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        return null;
      }
      if (c != '\r') {
        line.append((char) c);
      }
    }
    return line.toString();
  }

  public String firstLine() {
    return head.split("\n", 2)[0];
  }

  /** A request's target. */
  public String target() {
    return firstLine().split(" ", 3)[1];
  }

  /** A response's status. */
  public int status() {
    return Integer.parseInt(target());
  }

  public List<String> headerLines() {
    return head.lines().skip(1).toList();
  }

  /** The first value of a header, or an empty string. */
  public String header(String name) {
    return headerLines().stream()
        .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
        .map(line -> line.substring(name.length() + 1).trim())
        .findFirst()
        .orElse("");
  }
}
