package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import java.util.Arrays;

/** Spells heads, chunk sizes and trailers into a buffer that it uses again. For one thread. */
public final class Http1Encoder {

  private byte[] bytes = new byte[1024];
  private int size;

  /** Starts afresh. */
  public Http1Encoder startLine(MessageHead head) {
    size = 0;
    if (head.isRequest()) {
      text(head.method()).text(" ").text(octets(head.target())).text(" HTTP/1.1");
    } else {
      text("HTTP/1.1 ").text(Integer.toString(head.status())).text(" ");
      text(head.reason().isEmpty() ? MessageHead.reasonFor(head.status()) : head.reason());
    }
    return endLine();
  }

  /** Starts afresh, with the line before a chunk of this length. */
  public Http1Encoder chunkSize(int length) {
    size = 0;
    return text(Integer.toHexString(length)).endLine();
  }

  public Http1Encoder fields(Headers fields) {
    for (int i = 0; i < fields.size(); i++) {
      Header field = fields.get(i);
      field(field.name(), field.value());
    }
    return this;
  }

  public Http1Encoder field(String name, String value) {
    return text(name).pair(':', ' ').text(value).endLine();
  }

  public Http1Encoder endLine() {
    return pair('\r', '\n');
  }

  /** Valid up to {@link #size}, and until the next start. */
  public byte[] bytes() {
    return bytes;
  }

  public int size() {
    return size;
  }

  /** A request target as one char for each byte of its UTF-8. */
  public static String octets(String target) {
    for (int i = 0; i < target.length(); i++) {
      if (target.charAt(i) > 0x7f) {
        return new String(target.getBytes(UTF_8), ISO_8859_1);
      }
    }
    return target;
  }

  private Http1Encoder pair(char first, char second) {
    makeRoom(2);
    bytes[size++] = (byte) first;
    bytes[size++] = (byte) second;
    return this;
  }

  /** What could end a line becomes a space, as RFC 9110, section 5.5, has it. */
  private Http1Encoder text(String octets) {
    int length = octets.length();
    makeRoom(length);
    byte[] into = bytes;
    int at = size;
    for (int i = 0; i < length; i++) {
      byte c = (byte) octets.charAt(i);
      into[at + i] = c == '\r' || c == '\n' || c == 0 ? (byte) ' ' : c;
    }
    size = at + length;
    return this;
  }

  private void makeRoom(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
    }
  }
}
