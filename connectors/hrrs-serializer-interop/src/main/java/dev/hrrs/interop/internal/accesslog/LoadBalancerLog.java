package dev.hrrs.interop.internal.accesslog;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The logs of AWS's application and classic load balancers. Their sizes include the heads. */
final class LoadBalancerLog {

  private static final String FIRST_FIELDS =
      "(?:[a-z0-9]{2,5} )?(?<end>\\d{4}-\\d\\d-\\d\\dT\\S++) \\S++ (?<client>\\S+):\\d++ \\S++"
          + " (?<seconds>(?:-?[\\d.]++ ){3})";
  private static final String QUOTED = "(?:[^\"\\\\]++|\\\\.)*+";
  private static final Pattern START = Pattern.compile(FIRST_FIELDS);
  private static final Pattern LINE =
      Pattern.compile(
          FIRST_FIELDS
              + "(?<status>\\d++|-) \\S++ \\S++ \\S++ \"(?<method>\\S++) (?<url>.+?)"
              + " (?<protocol>HTTP/[\\d.]++|- ?)\"(?: \"(?<agent>"
              + QUOTED
              + ")\")?(?: \\S++ \\S++ \\S++(?: \""
              + QUOTED
              + "\"){3} \\S++ (?<start>\\d{4}-\\S++))?.*+");

  private LoadBalancerLog() {}

  static boolean resembles(String line) {
    return START.matcher(line).lookingAt();
  }

  static LogEntry parse(String line) {
    Matcher fields = LINE.matcher(line);
    if (!fields.matches()) {
      throw new IllegalArgumentException(
          "the load balancer's line is cut short before its request");
    }
    if (fields.group("method").equals("-")) {
      throw new IllegalArgumentException(
          "the load balancer logged a connection with no valid request");
    }
    String client = fields.group("client");
    String agent = fields.group("agent");
    // A classic load balancer has no field for its type, and logs the time of arrival.
    boolean classic = fields.start("end") == 0;
    return new LogEntry()
        .put(LogEntry.START_TIME, fields.group(classic ? "end" : "start"))
        .put(LogEntry.END_TIME, fields.group("end"))
        .put("request_time", seconds(fields))
        .put("remote_addr", client.startsWith("[") ? client : "[" + client + "]")
        .put("status", fields.group("status"))
        .put("request_method", fields.group("method"))
        .putUrl(ByteStrings.unescape(fields.group("url")))
        .put("server_protocol", fields.group("protocol"))
        .put("http_user_agent", agent == null ? null : ByteStrings.unescape(agent));
  }

  private static @Nullable String seconds(Matcher fields) {
    if (fields.group("start") != null) {
      Duration took =
          Duration.between(
              LogTime.parse(fields.group("start")), LogTime.parse(fields.group("end")));
      return BigDecimal.valueOf(TimeUnit.NANOSECONDS.convert(took), 9).toPlainString();
    }
    String parts = fields.group("seconds").strip();
    return parts.matches("(\\d{1,9}\\.\\d{1,9} ?){3}")
        ? Arrays.stream(parts.split(" ", -1))
            .map(BigDecimal::new)
            .reduce(BigDecimal.ZERO, BigDecimal::add)
            .toPlainString()
        : null;
  }
}
