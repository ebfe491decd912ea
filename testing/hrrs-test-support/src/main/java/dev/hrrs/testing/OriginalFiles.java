package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;

/** Files as the original HRRS had them, made without any of our own writers. */
public final class OriginalFiles {
  private OriginalFiles() {}

  /**
   * A GET of {@code /health}, a POST of {@code Zoë} to {@code /v1/carts}, and a DELETE. The {@code
   * early} layout has a wider count, and stray bytes after a body.
   */
  public static Path recording(Path file, boolean early) throws IOException {
    return Files.writeString(
        file,
        line(early, "a1\t20170301-101500.100+0100\thealth\tGET", "/health", "")
            + line(early, "a2\t20170301-101500.200+0100\tv1.carts\tPOST", "/v1/carts?x=1", "Zoë")
            + line(early, "a3\t20170301-101501.000+0100\t\tDELETE", "/", ""));
  }

  private static String line(boolean early, String columns, String uri, String text)
      throws IOException {
    byte[] body = text.getBytes(UTF_8);
    ByteArrayOutputStream blob = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(blob);
    out.writeUTF(uri);
    out.writeInt(2);
    for (String part :
        new String[] {"cookie", "id=7", "content-length", Integer.toString(body.length)}) {
      out.writeUTF(part);
    }
    out.write(new byte[early ? Long.BYTES : Integer.BYTES]);
    out.writeInt(body.length + (early ? 1 : 0));
    out.write(body);
    if (early) {
      out.write(0xff);
    }
    return columns + "\t" + Base64.getEncoder().encodeToString(blob.toByteArray()) + "\n";
  }

  /**
   * For Nashorn. It drops {@code /health}, takes out cookies, and moves {@code /v1} to {@code /v2}.
   */
  public static Path script(Path file) throws IOException {
    return Files.writeString(
        file,
        """
        var ArrayList = Java.type("java.util.ArrayList");
        var GET = com.vlkan.hrrs.api.HttpRequestMethod.GET;

        function transform(record) {
            if (record.getMethod() == GET && record.getUri().equals("/health")) {
                return null;
            }
            var kept = new ArrayList();
            for (var i = 0; i < record.getHeaders().size(); i++) {
                var header = record.getHeaders().get(i);
                if (!header.getName().equalsIgnoreCase("Cookie")) {
                    kept.add(header);
                }
            }
            return record.toBuilder().setHeaders(kept).setUri(record.getUri().replace("/v1/", "/v2/")).build();
        }
        """);
  }
}
