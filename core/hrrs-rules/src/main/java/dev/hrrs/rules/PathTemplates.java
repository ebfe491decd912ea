package dev.hrrs.rules;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.regex.Pattern;

/** Folds the ids in paths, so that {@code /orders/107} and {@code /orders/108} are one route. */
public final class PathTemplates {
  private static final String ID = "{id}";
  private static final Pattern VERSION = Pattern.compile("v\\d+([a-z]+\\d*)?");

  private PathTemplates() {}

  /** The path of a request target, with each id as {@code {id}}. */
  public static String of(String target) {
    return fold(HttpSyntax.path(HttpSyntax.originForm(target)), '/');
  }

  /** A record's group with its ids folded, or its path's template if it has no group. */
  public static String route(HttpRequestRecord record) {
    String group = record.group();
    if (group.isEmpty()) {
      return of(record.uri());
    }
    if (!ValueShapes.hasDigit(group) || record.kind() == RecordKind.POSTGRESQL) {
      return group;
    }
    if (HttpSyntax.path(record.uri()).indexOf('.') < 0) {
      return ofGroup(group);
    }
    // Only the path tells the dots that stand for slashes from those in a file's name.
    return group.equals(HttpSyntax.defaultGroup(record.uri()))
        ? HttpSyntax.defaultGroup(of(record.uri()))
        : ofGroup(group);
  }

  /** A group's name with its ids folded. */
  public static String ofGroup(String group) {
    return fold(group, group.indexOf('/') >= 0 ? '/' : '.');
  }

  /**
   * Whether a path segment is a number, a UUID, a hash or a code such as {@code ORD-107}, and no
   * word.
   */
  public static boolean isId(String segment) {
    int digits = 0;
    int runs = 0;
    int longestRun = 0;
    int run = 0;
    boolean hex = true;
    for (int i = 0; i < segment.length(); i++) {
      char c = segment.charAt(i);
      if (c >= '0' && c <= '9') {
        digits++;
        runs += run == 0 ? 1 : 0;
        longestRun = Math.max(longestRun, ++run);
      } else if (c == '%' || c == '.' || c == '{') {
        return false;
      } else {
        run = 0;
        hex &= c == '-' || Character.digit(c, 16) >= 0;
      }
    }
    if (digits == 0 || (segment.charAt(0) == 'v' && VERSION.matcher(segment).matches())) {
      return false;
    }
    return digits == segment.length()
        || (hex && segment.length() >= 8)
        || longestRun >= 4
        || (runs >= 3 && segment.length() >= 8)
        || isCode(segment, run);
  }

  private static boolean isCode(String segment, int finalDigits) {
    int separator = segment.length() - finalDigits - 1;
    return finalDigits > 0
        && (segment.charAt(separator) == '-' || segment.charAt(separator) == '_');
  }

  private static String fold(String path, char separator) {
    if (!ValueShapes.hasDigit(path)) {
      return path;
    }
    StringBuilder out = new StringBuilder(path.length() + ID.length());
    int copied = 0;
    for (int start = 0, end; start <= path.length(); start = end + 1) {
      boolean digit = false;
      int parameters = -1;
      for (end = start; end < path.length() && path.charAt(end) != separator; end++) {
        char c = path.charAt(end);
        digit |= c >= '0' && c <= '9';
        parameters = parameters < 0 && c == ';' ? end : parameters;
      }
      int stop = parameters < 0 ? end : parameters;
      String stem = digit ? withoutExtension(path.substring(start, stop)) : "";
      if (digit && isId(stem)) {
        out.append(path, copied, start).append(ID);
        copied = start + stem.length();
      }
      if (stop < end) {
        out.append(path, copied, stop);
        copied = end;
      }
    }
    return out.append(path, copied, path.length()).toString();
  }

  /** {@code 107.json} gives {@code 107}. */
  public static String withoutExtension(String segment) {
    return ValueShapes.withoutExtension(segment);
  }
}
