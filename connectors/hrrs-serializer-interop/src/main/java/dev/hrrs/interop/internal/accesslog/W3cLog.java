package dev.hrrs.interop.internal.accesslog;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The W3C extended format of IIS, CloudFront and others, whose {@code #Fields} name the columns.
 */
final class W3cLog {

  private static final Pattern DIRECTIVE = Pattern.compile("(?s)\"?#([\\w-]+):\\s*(.*)");
  private static final Pattern FIELD = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"(?= |$)|\\S++");
  private static final Pattern HEADER = Pattern.compile("(cs|sc|rs)\\((.+)\\)");
  private static final Pattern PERCENT = Pattern.compile("%(\\p{XDigit}{2})");
  private static final String ENCODED_BY_CLOUDFRONT = "<>\"#%{}|\\^~[]`'";

  /** Where two give the same, the earlier one counts. */
  private static final List<Map.Entry<String, String>> VARIABLES =
      List.of(
          Map.entry("c-ip", "remote_addr"),
          Map.entry("c-dns", "remote_addr"),
          Map.entry("cs-method", "request_method"),
          Map.entry("cs-uri-stem", "uri"),
          Map.entry("cs-uri-path", "uri"),
          Map.entry("cs-uri-query", "args"),
          Map.entry("x-host-header", "http_host"),
          Map.entry("cs-host", "http_host"),
          Map.entry("cs-protocol", "scheme"),
          Map.entry("cs-uri-scheme", "scheme"),
          Map.entry("cs-version", "server_protocol"),
          Map.entry("cs-protocol-version", "server_protocol"),
          Map.entry("sc-status", "status"),
          Map.entry("sc-content-type", "sent_http_content_type"),
          Map.entry("sc-content-len", "body_bytes_sent"),
          Map.entry("x-forwarded-for", "http_x_forwarded_for"),
          Map.entry("timestamp(ms)", "msec"));

  private List<String> names = List.of();
  private boolean fromIis;
  private @Nullable String date;

  static boolean resembles(String line) {
    return line.matches("(?s)#(Fields: .*\\bcs-.*|Software: .*|Version: 1\\.\\d\\s*)");
  }

  boolean hasFields() {
    return !names.isEmpty();
  }

  /** Whether the line was a directive, which may come again anywhere in a file. */
  boolean takeDirective(String line) {
    Matcher directive = DIRECTIVE.matcher(line);
    if (!directive.matches()) {
      return false;
    }
    String value = directive.group(2).strip();
    switch (directive.group(1)) {
      case "Fields" -> names = List.of(value.split("\\s+", -1));
      case "Software" -> fromIis = value.startsWith("Microsoft");
      case "Date" -> date = value.split(" ", 2)[0];
      default -> {}
    }
    return true;
  }

  LogEntry parse(String line) {
    List<String> values = split(line);
    if (values.size() != names.size()) {
      throw new IllegalArgumentException(
          "the line has " + values.size() + " fields, and #Fields names " + names.size());
    }
    Map<String, String> fields = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      fields.put(names.get(i), values.get(i));
    }
    if (date != null) {
      fields.putIfAbsent("date", date);
    }
    return toEntry(fields, fromIis || names.contains("sc-win32-status"));
  }

  private static List<String> split(String line) {
    if (line.indexOf('\t') >= 0) {
      return Arrays.stream(line.split("\t", -1))
          .map(String::strip)
          .map(
              value ->
                  value.matches("\".*\"")
                      ? value.substring(1, value.length() - 1).replace("\"\"", "\"")
                      : value)
          .toList();
    }
    return FIELD
        .matcher(line)
        .results()
        .map(field -> field.group(1) == null ? field.group() : field.group(1).replace("\"\"", "\""))
        .toList();
  }

  /** CloudFront also delivers these fields as JSON. */
  static LogEntry toEntry(Map<String, String> given, boolean fromIis) {
    boolean fromCloudFront =
        given.containsKey("x-edge-location") || given.containsKey("x-host-header");
    Map<String, String> fields = new HashMap<>();
    given.forEach((name, value) -> fields.put(name.toLowerCase(Locale.ROOT), value));
    fields.values().removeIf("-"::equals);
    if (fromCloudFront) {
      fields.computeIfPresent("cs-uri-stem", (name, value) -> withoutSecondEncoding(value));
      fields.computeIfPresent("cs-uri-query", (name, value) -> withoutSecondEncoding(value));
    } else if (fromIis) {
      // IIS logs the path decoded, with a plus for each space. It refuses a real plus by default.
      fields.computeIfPresent("cs-uri-stem", (name, value) -> value.replace('+', ' '));
      // Classic ASP adds the line, the code and the text of its error to the query.
      fields.computeIfPresent(
          "cs-uri-query",
          (name, value) -> value.replaceFirst("\\|(\\d+|-)\\|(\\p{XDigit}{8}|ASP_\\d+)\\|.*", ""));
    }
    fields.computeIfPresent(
        "x-forwarded-for", (name, value) -> value.replaceAll(",(%20|\\+)", ", "));
    LogEntry entry = new LogEntry();
    if (fields.containsKey("cs-uri") && !fields.containsKey("cs-uri-stem")) {
      entry.putUrl(fields.get("cs-uri"));
    }
    VARIABLES.forEach(variable -> entry.put(variable.getValue(), fields.get(variable.getKey())));
    entry.put("scheme", "443".equals(fields.get("s-port")) ? "https" : null);
    if (fields.containsKey("date") && fields.containsKey("time")) {
      entry.put(LogEntry.END_TIME, fields.get("date") + "T" + fields.get("time"));
    }
    // The standard's unit is the second. Whoever logs whole numbers means milliseconds.
    String taken = fields.getOrDefault("time-taken", "");
    entry.putDuration(taken, taken.contains(".") ? TimeUnit.SECONDS : TimeUnit.MILLISECONDS);
    given.forEach(
        (name, value) -> {
          Matcher header = HEADER.matcher(name);
          if (header.matches() && !value.equals("-") && !value.isEmpty()) {
            putHeader(
                header,
                fromCloudFront
                    ? decodeCloudFront(header.group(2), value)
                    : fromIis ? decodeIis(header.group(2), value) : value,
                entry);
          }
        });
    return entry;
  }

  private static void putHeader(Matcher name, String value, LogEntry entry) {
    if (name.group(1).equals("cs")) {
      entry.addRequestHeader(name.group(2).replace("Referrer", "Referer"), value);
    } else {
      entry.addResponseHeader(name.group(2), value);
    }
  }

  /** IIS logs each space as a plus, so the two can be told apart only by the header's syntax. */
  private static String decodeIis(String header, String value) {
    return header.equalsIgnoreCase("User-Agent")
        ? value.replaceAll("\\+(?!http)", " ")
        : value.replaceAll("([;,])\\+", "$1 ");
  }

  private static String decodeCloudFront(String header, String value) {
    if (header.equalsIgnoreCase("User-Agent")) {
      return PERCENT
          .matcher(withoutSecondEncoding(value))
          .replaceAll(
              code ->
                  Matcher.quoteReplacement(
                      String.valueOf((char) Integer.parseInt(code.group(1), 16))));
    }
    return withoutSecondEncoding(value).replaceAll("([;,])%20", "$1 ");
  }

  /**
   * CloudFront encodes the percent sign itself, in some fields and years. An escape that it never
   * makes shows a value that it left alone.
   */
  private static String withoutSecondEncoding(String value) {
    boolean leftAlone =
        PERCENT
            .matcher(value)
            .results()
            .map(code -> Integer.parseInt(code.group(1), 16))
            .anyMatch(c -> c > ' ' && c < 0x7f && ENCODED_BY_CLOUDFRONT.indexOf(c) < 0);
    return leftAlone ? value : value.replaceAll("%25(?=\\p{XDigit}{2})", "%");
  }
}
