package dev.hrrs.interop.internal.accesslog;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An nginx {@code log_format}, which reads the lines that it wrote. */
final class LogTemplate {

  private static final Pattern DIRECTIVE =
      Pattern.compile("(?s)\\s*(?:log_format\\s+\\S+\\s+)?(?:escape=(\\w+)\\s+)?(.*?)\\s*");
  private static final Pattern STRING =
      Pattern.compile(
          "(?s)\\G(?:\\s|#[^\\n]*+)*+(?:'((?:[^'\\\\]++|\\\\.)*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\")");
  private static final Pattern VARIABLE = Pattern.compile("\\$(?:(\\w+)|\\{(\\w+)})");
  private static final int MAX_VARIABLES = 500;
  private static final int MAX_STEPS = 200_000;

  /** A variable that is not here may hold anything, spaces included. */
  private static final Map<String, Pattern> SHAPES =
      shapes(
          "status",
          "\\d{1,3}",
          "body_bytes_sent bytes_sent request_length content_length msec request_time remote_port"
              + " server_port connection connection_requests pid",
          "[\\d.]*+",
          "time_local",
          "\\d\\d?/\\w{3}/\\d{4}:[\\d:.]++ [+-]\\d{4}",
          "time_iso8601 start_time",
          "\\d{4}-\\S++",
          "remote_addr realip_remote_addr proxy_protocol_addr server_addr host http_host"
              + " server_name scheme request_method server_protocol request_id",
          "[^\\s\"]*+",
          "request_uri",
          "(?:[/*]\\S*+)?",
          "uri document_uri",
          "(?s)(?:[/*].*+)?");

  private final List<String> variables = new ArrayList<>();

  /** The text before each variable, and last that after them all. */
  private final List<String> literals = new ArrayList<>();

  private final boolean escaped;

  /** Takes the format alone, or the whole directive as it stands in nginx.conf. */
  LogTemplate(String given) {
    Matcher directive = DIRECTIVE.matcher(given);
    escaped = !directive.matches() || !"none".equals(directive.group(1));
    String format =
        ByteStrings.of(
                unquote(
                    directive.group(2),
                    directive.start(2) > given.length() - given.stripLeading().length()))
            .replaceAll(
                "\\$(?:document_)?uri\\$is_args\\$(?:args|query_string)\\b", "\\$request_uri")
            .stripTrailing();
    Matcher variable = VARIABLE.matcher(format);
    int position = 0;
    while (variable.find()) {
      String name =
          requireNonNullElse(variable.group(1), variable.group(2)).toLowerCase(Locale.ROOT);
      literals.add(format.substring(position, variable.start()));
      variables.add(name);
      position = variable.end();
    }
    literals.add(format.substring(position));
    if (variables.size() > MAX_VARIABLES) {
      throw new IllegalArgumentException("it has over " + MAX_VARIABLES + " variables");
    }
    if (!variables.contains("request")
        && !(variables.contains("request_method")
            && !Collections.disjoint(variables, Set.of("request_uri", "uri", "document_uri")))) {
      throw new IllegalArgumentException(
          "it needs $request, or $request_method with $request_uri or $uri. In a shell, put it in"
              + " single quotes");
    }
  }

  private static Map<String, Pattern> shapes(String... namesAndShapes) {
    Map<String, Pattern> shapes = new HashMap<>();
    for (int i = 0; i < namesAndShapes.length; i += 2) {
      for (String name : namesAndShapes[i].split(" ", -1)) {
        shapes.put(name, Pattern.compile("-|" + namesAndShapes[i + 1]));
      }
    }
    return shapes;
  }

  /** Joins nginx's quoted strings. A bare format may itself start and end with a double quote. */
  private static String unquote(String text, boolean isDirective) {
    StringBuilder joined = new StringBuilder();
    Matcher string = STRING.matcher(text);
    int end = 0;
    while ((isDirective || text.startsWith("'")) && string.find()) {
      joined.append(requireNonNullElse(string.group(1), string.group(2)));
      end = string.end();
    }
    String format = end > 0 && text.substring(end).matches("\\s*;?") ? joined.toString() : text;
    return Pattern.compile("\\\\([t\"'\\\\])")
        .matcher(format)
        .replaceAll(escape -> escape.group(1).equals("t") ? "\t" : "$1");
  }

  LogEntry parse(String line) {
    Attempt attempt = new Attempt(line.stripTrailing());
    if (!line.startsWith(literals.get(0))) {
      throw new IllegalArgumentException(
          "the line does not start with " + Text.quote(literals.get(0)) + ", as --log-format does");
    }
    if (!attempt.matchFrom(0, literals.get(0).length())) {
      String after = literals.get(attempt.furthest + 1);
      throw new IllegalArgumentException(
          "the line leaves --log-format at column "
              + (attempt.furthestPosition + 1)
              + ", where $"
              + variables.get(attempt.furthest)
              + (after.isEmpty() ? "" : " and " + Text.quote(after))
              + " should be");
    }
    LogEntry entry = new LogEntry().markPathDecoded();
    for (int i = 0; i < variables.size(); i++) {
      entry.put(
          variables.get(i), escaped ? ByteStrings.unescape(attempt.values[i]) : attempt.values[i]);
    }
    return entry;
  }

  /** Gives each variable the shortest value with which the rest of the line still fits. */
  private final class Attempt {

    final String line;
    final String[] values = new String[variables.size()];
    final Set<Long> deadEnds = new HashSet<>();
    int furthest = -1;
    int furthestPosition;
    int steps;

    Attempt(String line) {
      this.line = line;
    }

    boolean matchFrom(int index, int from) {
      if (!deadEnds.add((long) index << 32 | from)) {
        return false;
      }
      if (index > furthest) {
        furthest = index;
        furthestPosition = from;
      }
      String next = literals.get(index + 1);
      if (index == variables.size() - 1) {
        int end = line.length() - next.length();
        return end >= from && line.endsWith(next) && take(index, from, end);
      }
      for (int end = line.indexOf(next, from);
          end >= 0 && steps++ < MAX_STEPS;
          end = end < line.length() ? line.indexOf(next, end + 1) : -1) {
        if (!isEscaped(from, end)
            && fits(index, from, end)
            && matchFrom(index + 1, end + next.length())) {
          return take(index, from, end);
        }
      }
      return false;
    }

    private boolean take(int index, int from, int end) {
      values[index] = line.substring(from, end);
      return fits(index, from, end);
    }

    private boolean fits(int index, int from, int end) {
      Pattern shape = SHAPES.get(variables.get(index));
      return shape == null || shape.matcher(line).region(from, end).matches();
    }

    private boolean isEscaped(int from, int at) {
      int start = at;
      while (escaped && start > from && line.charAt(start - 1) == '\\') {
        start--;
      }
      return (at - start) % 2 == 1;
    }
  }
}
