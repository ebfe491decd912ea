package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.recorder.spi.BodyCopy;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Collection;

/** Writes the parts that the container parsed as an equivalent body, under the same boundary. */
final class ParsedParts {

  private ParsedParts() {}

  static void copy(Collection<Part> parts, String contentType, Charset charset, BodyCopy body)
      throws IOException {
    String boundary = HttpSyntax.boundary(contentType);
    if (boundary == null || parts.isEmpty()) {
      throw new IOException("no boundary or no parts");
    }
    String delimiter = "--" + boundary;
    for (Part part : parts) {
      StringBuilder head = new StringBuilder(delimiter).append("\r\n");
      for (String name : part.getHeaderNames()) {
        part.getHeaders(name)
            .forEach(value -> head.append(name).append(": ").append(value).append("\r\n"));
      }
      body.append(head.append("\r\n").toString().getBytes(charset));
      copyContent(part, body);
      body.append("\r\n".getBytes(US_ASCII));
    }
    body.append((delimiter + "--\r\n").getBytes(ISO_8859_1));
  }

  /** Reads no more of an upload than will be kept. */
  private static void copyContent(Part part, BodyCopy body) throws IOException {
    long left = part.getSize();
    if (left > 0 && body.room() > 0) {
      byte[] buffer = new byte[(int) Math.min(left, 16 << 10)];
      try (InputStream content = part.getInputStream()) {
        for (int count; body.room() > 0 && (count = content.read(buffer)) >= 0; left -= count) {
          body.append(buffer, 0, count);
        }
      }
    }
    body.pass(Math.max(0, left));
  }
}
