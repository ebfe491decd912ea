package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The common and combined logs of Apache and nginx, with or without a virtual host in front. They
 * can only be read.
 */
public final class AccessLogFormat implements RecordFormat {
  private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
  private static final Pattern START =
      Pattern.compile("(?m)^\\S+ \\S+ [^\\[\\n]{1,300}\\[\\d\\d?/\\w{3}/\\d{4}:");
  private static final Pattern LINE =
      Pattern.compile(
          "\\s*(?:(\\S+:\\d+) (?=\\S+ \\S+ \\S+ \\[))?(\\S+) \\S+ [^\\[]*+\\[([^]]*+)] "
              + QUOTED
              + " (\\d{3}|-)(?: (\\d{1,18}|-))?(?: "
              + QUOTED
              + " "
              + QUOTED
              + ")?.*");
  private static final Pattern REQUEST = Pattern.compile("(\\S+) (.+?)(?: (HTTP/[\\d.]+))?");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:x(\\p{XDigit}{2})|([\"\\\\]))");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d/MMM/uuuu:HH:mm:ss[.SSSSSS][.SSS] Z", Locale.US);

  /** For {@link java.util.ServiceLoader}. */
  public AccessLogFormat() {}

  @Override
  public String name() {
    return "access-log";
  }

  @Override
  public boolean recognizes(byte[] head) {
    String text = new String(head, ISO_8859_1).stripLeading();
    return START.matcher(text).find() && !text.startsWith("{") && !new GorFormat().recognizes(head);
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return false;
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new LineRecords(in, source, options, AccessLogFormat::parse);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) throws IOException {
    throw new IOException("access logs can only be read; write base64, jsonl, gor or har");
  }

  private static HttpRequestRecord parse(byte[] bytes, int from, int to, long number) {
    Matcher line = LINE.matcher(new String(bytes, from, to - from, ISO_8859_1));
    if (!line.matches()) {
      throw new IllegalArgumentException(
          "the line is not in the common or the combined log format");
    }
    Matcher request = REQUEST.matcher(unescape(line.group(4)));
    if (!request.matches() || !HttpSyntax.isToken(request.group(1))) {
      throw new IllegalArgumentException(
          "the server logged " + Text.quote(line.group(4)) + ", which is no request");
    }
    String octets = request.group(2).replace(" ", "%20");
    String target = requireNonNullElse(JsonFields.utf8(octets.getBytes(ISO_8859_1)), octets);
    Headers headers =
        with(
            with(with(Headers.EMPTY, "Host", line.group(1)), "Referer", line.group(7)),
            "User-Agent",
            line.group(8));
    long size =
        line.group(6) == null || line.group(6).equals("-") ? 0 : Long.parseLong(line.group(6));
    return HttpRequestRecord.builder()
        .id(Long.toString(number))
        .timestamp(time(line.group(3)))
        .group(HttpSyntax.defaultGroup(HttpSyntax.originForm(target)))
        .method(request.group(1))
        .uri(target)
        .protocol(request.group(3))
        .headers(headers)
        .client(line.group(2).replaceFirst(",$", ""))
        .payload(
            request.group(1).matches("POST|PUT|PATCH")
                ? Payload.EMPTY.withState(Payload.State.UNREAD, 0)
                : Payload.EMPTY)
        .response(
            line.group(5).equals("-")
                ? null
                : RecordedResponse.of(
                    Integer.parseInt(line.group(5)),
                    Headers.EMPTY,
                    size == 0
                        ? Payload.EMPTY
                        : Payload.EMPTY.withState(Payload.State.UNREAD, size)))
        .build();
  }

  private static Instant time(String text) {
    try {
      return OffsetDateTime.parse(text, TIME).toInstant();
    } catch (DateTimeException invalid) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a time like 02/Jan/2026:03:04:05 +0000", invalid);
    }
  }

  private static Headers with(Headers headers, String name, @Nullable String value) {
    return value == null || value.isEmpty() || value.equals("-")
        ? headers
        : headers.plus(name, unescape(value));
  }

  private static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : String.valueOf((char) Integer.parseInt(escape.group(1), 16))));
  }
}
