package dev.hrrs.interop.internal.accesslog;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The common and combined formats of Apache and nginx, which Traefik and many more follow. */
final class CommonLog {

  private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
  private static final Pattern TIME =
      Pattern.compile(" \\[((?:\\d\\d?/\\w{3}/\\d{4}[: ]|\\d{4}-\\d\\d-\\d\\d[T ])[^]]{1,40})] ");
  private static final Pattern AFTER_TIME =
      Pattern.compile(
          "(?s)"
              + QUOTED
              + " (\\d{1,3}|-)(?: (\\d{1,18}|-))?(?: "
              + QUOTED
              + " "
              + QUOTED
              + ")?(.*)");
  private static final Pattern TRAEFIK_END =
      Pattern.compile(" \\d+ \"[^\"]*+\" \"[^\"]*+\" (\\d+)ms\\s*");
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?:\\d{1,3}(?:\\.\\d{1,3}){3}|[\\p{XDigit}.]*:[\\p{XDigit}.]*:[\\p{XDigit}:.]*),?");
  private static final Pattern HOST =
      Pattern.compile("(?:[\\p{Alnum}][\\w.-]*+(?<!\\.)|\\[[\\p{XDigit}:.]++])(?::\\d{1,5})?");

  private CommonLog() {}

  static boolean resembles(String line) {
    Matcher time = TIME.matcher(line);
    return time.find() && time.start() > 0 && line.startsWith("\"", time.end());
  }

  /** Null if the line has no time in brackets after other fields. */
  static @Nullable LogEntry parse(String line) {
    Matcher time = TIME.matcher(line);
    if (!time.find()) {
      return null;
    }
    Matcher rest = AFTER_TIME.matcher(line).region(time.end(), line.length());
    if (!rest.matches()) {
      throw new IllegalArgumentException(
          "the time is not followed by a request in quotes and a status, so the line is cut short"
              + " or needs --log-format");
    }
    if (rest.group(1).equals("-") || rest.group(1).isEmpty()) {
      throw new NoRequestException("the server logged a connection that sent no request");
    }
    LogEntry entry = new LogEntry().put(LogEntry.START_TIME, time.group(1));
    putClientAndHost(List.of(line.substring(0, time.start()).strip().split("\\s+", -1)), entry);
    entry
        .put("request", ByteStrings.unescape(rest.group(1)))
        .put("status", rest.group(2))
        .put("body_bytes_sent", "-".equals(rest.group(3)) ? "0" : rest.group(3));
    if (rest.group(4) != null) {
      entry
          .put("http_referer", ByteStrings.unescape(rest.group(4)))
          .put("http_user_agent", ByteStrings.unescape(rest.group(5)));
    }
    Matcher traefik = TRAEFIK_END.matcher(rest.group(6));
    return traefik.matches() ? entry.putDuration(traefik.group(1), TimeUnit.MILLISECONDS) : entry;
  }

  /** The words are {@code [prefix] [host] client identity user}, and a user may be several. */
  private static void putClientAndHost(List<String> words, LogEntry entry) {
    int client = clientIndex(words);
    String next = client + 1 < words.size() ? words.get(client + 1) : "";
    while (client > 0 && words.get(client - 1).endsWith(",")) {
      client--;
    }
    entry.put("remote_addr", words.get(client));
    String before = client == 0 ? "" : words.get(client - 1);
    if (HOST.matcher(before).matches() && (client == 1 || before.matches(".*[.:].*"))) {
      entry.put("host", before);
    } else if (HOST.matcher(next).matches() && next.contains(".")) {
      // lighttpd has the host where the others have the identity.
      entry.put("host", next);
    }
  }

  private static int clientIndex(List<String> words) {
    int dash = words.subList(1, words.size()).indexOf("-") + 1;
    int last = Math.max(0, words.size() - 3);
    for (int i = dash > 0 ? Math.min(dash - 1, last) : last; i >= 0; i--) {
      if (ADDRESS.matcher(words.get(i)).matches()) {
        return i;
      }
    }
    if (dash > 0 && dash == last && words.get(last + 1).equals("-")) {
      return last; // The client itself is a dash.
    }
    return dash > 0 ? Math.min(dash - 1, last) : last;
  }
}
