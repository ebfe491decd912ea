package dev.hrrs.report.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;

/**
 * A request as a command for a POSIX shell. Nothing that was recorded can be taken for syntax, a
 * flag or a file's name.
 */
public final class CurlCommand {
  private CurlCommand() {}

  /** To the host that was recorded. */
  public static String of(HttpRequestRecord record) {
    return of(record, HttpSyntax.origin(record));
  }

  /** {@code base} is a URL that the request's path is added to. */
  public static String of(HttpRequestRecord record, String base) {
    String target = HttpSyntax.originForm(record.uri());
    StringBuilder command =
        new StringBuilder("curl --globoff --path-as-is ")
            .append(
                record.method().equals("HEAD")
                    ? "--head"
                    : "-X " + quote(record.method().getBytes(UTF_8)))
            .append(' ')
            .append(quote((base + (target.startsWith("/") ? target : "/")).getBytes(UTF_8)));
    for (Header header : record.headers()) {
      if (HttpSyntax.isToken(header.name())
          && !header.name().matches("(?i)host|content-length|transfer-encoding|connection")) {
        command
            .append(" \\\n  -H ")
            .append(
                quote(
                    HttpSyntax.headerOctets(
                            header.value().isBlank()
                                ? header.name() + ";"
                                : header.toString().replaceAll("[\r\n\0]", " "))
                        .getBytes(ISO_8859_1)));
      }
    }
    command.append(record.headers().first("Accept-Encoding") == null ? "" : " --compressed");
    byte[] body = record.payload().bytes();
    if (body.length == 0) {
      return command.toString();
    }
    // Curl would otherwise call it a form.
    command.append(record.headers().first("Content-Type") == null ? " -H 'Content-Type:'" : "");
    return isPlain(body) && body.length < 100_000
        ? command + " \\\n  --data-raw " + quote(body)
        : printf(body) + " | " + command + " \\\n  --data-binary @-";
  }

  private static boolean isPlain(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    return text.indexOf('\uFFFD') < 0 && Text.printable(text).equals(text);
  }

  private static String quote(byte[] bytes) {
    return isPlain(bytes)
        ? "'" + new String(bytes, UTF_8).replace("'", "'\\''") + "'"
        : "\"$(" + printf(bytes) + ")\"";
  }

  private static String printf(byte[] bytes) {
    StringBuilder format = new StringBuilder("printf '");
    for (int i = 0; i < bytes.length; i++) {
      int c = bytes[i] & 0xff;
      boolean plain = c >= ' ' && c <= '~' && "'\\%".indexOf(c) < 0 && (i > 0 || c != '-');
      format.append(plain ? String.valueOf((char) c) : "\\" + (c >> 6) + ((c >> 3) & 7) + (c & 7));
    }
    return format.append('\'').toString();
  }
}
