package dev.hrrs.interop.internal.accesslog;

import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Envoy's default format, and Istio's, which has more fields. */
final class EnvoyLog {

  private static final Pattern START = Pattern.compile("\\[\\d{4}-\\d\\d-\\d\\dT[^]]{1,40}] \"");
  private static final Pattern LINE =
      Pattern.compile(
          "\\[(?<time>[^]]++)] \"(?<request>\\S++ \\S++ [^\" ]++)\" (?<status>\\d++|-) \\S++(?:"
              + " \\S++ \\S++ \"[^\"]*+\"| \"[^\"]*+\"(?: \"[^\"]*+\")?)? (?<received>\\d++)"
              + " (?<sent>\\d++) (?<millis>\\d++|-) (?:\\d++|-) \"(?<forwarded>[^\"]*+)\""
              + " \"(?<agent>.{0,8192}?)\" \"[^\"]*+\" \"(?<host>[^\"]*+)\" \"[^\"]*+\"(?: \\S++"
              + " \\S++ \\S++ (?<peer>\\S++:\\d++|\\S+:\\d++))?.*+");

  private EnvoyLog() {}

  static boolean resembles(String line) {
    return START.matcher(line).lookingAt();
  }

  static LogEntry parse(String line) {
    Matcher fields = LINE.matcher(line);
    if (!fields.matches()) {
      throw new IllegalArgumentException(
          "the line starts like Envoy's, but is cut short or lacks its default fields;"
              + " describe it with --log-format");
    }
    if (fields.group("request").startsWith("- ")) {
      throw new IllegalArgumentException("Envoy logged a connection that held no HTTP request");
    }
    return new LogEntry()
        .put(LogEntry.START_TIME, fields.group("time"))
        .put("request", fields.group("request"))
        .put("status", fields.group("status"))
        .put("body_length", fields.group("received"))
        .put("body_bytes_sent", fields.group("sent"))
        .putDuration(fields.group("millis"), TimeUnit.MILLISECONDS)
        .put("http_x_forwarded_for", fields.group("forwarded"))
        .put("http_user_agent", fields.group("agent"))
        .put("host", fields.group("host"))
        .put("remote_addr", fields.group("peer"));
  }
}
