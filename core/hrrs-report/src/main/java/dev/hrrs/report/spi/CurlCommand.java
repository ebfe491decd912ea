package dev.hrrs.report.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.streams.spi.Messages;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A request as a command for a POSIX shell. Nothing that was recorded can be taken for syntax, a
 * flag or a file's name.
 */
public final class CurlCommand {
  private CurlCommand() {}

  /** To the host that was recorded. */
  public static String of(HttpRequestRecord record) {
    return record.kind() == RecordKind.HTTP
        ? of(record, HttpSyntax.origin(record))
        : ofMessage(record, null);
  }

  /** {@code base} is a URL that the request's path is added to. */
  public static String of(HttpRequestRecord record, String base) {
    if (record.kind() != RecordKind.HTTP) {
      return ofMessage(record, base);
    }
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

  /**
   * Curl has no way to send a message, so the protocol's own client does, or its bytes are only
   * printed.
   */
  private static String ofMessage(HttpRequestRecord record, @Nullable String target) {
    if (Messages.isPush(record) || Messages.isEndMark(record)) {
      return "# "
          + (Messages.isPush(record) ? "a push" : "the end of a connection")
          + ", so nothing was sent";
    }
    MessageFormat format = MessageFormat.of(record);
    try {
      List<String> words = format == null ? List.of() : format.command(record, target);
      if (!words.isEmpty()) {
        return words.get(0)
            + words.stream()
                .skip(1)
                .map(word -> " " + quoteText(word))
                .collect(Collectors.joining());
      }
    } catch (IllegalArgumentException malformed) {
      // Its bytes can still be shown.

    }
    return printf(record.payload().bytes());
  }

  /** Quotes within quotes are hard to read, and SQL is full of them. */
  private static String quoteText(String text) {
    String line = text.replace('\t', ' ');
    return line.contains("'")
            && isPlain(line.getBytes(UTF_8))
            && line.chars().noneMatch(c -> "\"$`\\!".indexOf(c) >= 0)
        ? '"' + text + '"'
        : quote(text.getBytes(UTF_8));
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
