package dev.hrrs.content.spi.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A value in free text that has a name, but no sign between the two. */
record NamedValue(String name, ValueExtent value) {
  private static final int LONGEST_LEAD = 120;

  /**
   * As in {@code put("password", …)}, {@code setPassword(…)}, {@code PASSWORD …} and {@code
   * password is …}.
   */
  private static final Pattern LEAD =
      Pattern.compile(
          "(?:(?i:identified by)|([\\w.-]++)(?:[\"'],| is:?|[\"']? \\{\\s++default =)?)[ "
              + "\t]*+\\(?$");

  private static final Pattern CURL_USER =
      Pattern.compile("(?:-u|--user) ++[\"']?[^\\s:\"']{0,100}+:([^\\s\"']++)");
  private static final Pattern ORACLE_USER =
      Pattern.compile("jdbc:oracle:\\w{1,10}+:[\\w$#]{1,128}+/");
  private static final Pattern PHP_MEMBER =
      Pattern.compile("s:\\d{1,3}:\"([^\"]{1,100}+)\";s:(\\d{1,9}):\"");

  /** PHP writes a string's length in bytes before it. */
  private static final Spelling PHP_STRING =
      new Spelling() {
        @Override
        public String decode(String raw) {
          return raw.substring(raw.indexOf('"') + 1);
        }

        @Override
        public String respell(String raw, String decoded, String edited) {
          return edited.getBytes(UTF_8).length + ":\"" + edited;
        }
      };

  /** The word or string that starts here, if it is no plain word and a name stands before it. */
  static @Nullable NamedValue after(String text, int from, int start) {
    boolean quoted = ValueExtent.isQuote(text, start);
    int end = start + (quoted ? 1 : 0);
    boolean letters = false;
    boolean digits = false;
    for (;
        end < text.length()
            && (quoted ? text.charAt(end) != text.charAt(start) : text.charAt(end) > ' ');
        end++) {
      if (end - start > LONGEST_LEAD
          || text.charAt(end) == '\n'
          || (!quoted && "=:\"'(".indexOf(text.charAt(end)) >= 0)) {
        return null;
      }
      letters |= ValueShapes.isLetter(text.charAt(end));
      digits |= ValueShapes.isDigit(text.charAt(end));
    }
    if (!letters || !(digits || quoted) || (!quoted && text.charAt(start - 1) == '(')) {
      return null;
    }
    while (!quoted && ".,;)".indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    Matcher lead =
        LEAD.matcher(text)
            .region(startOfLead(text, Math.max(from, start - LONGEST_LEAD / 2), start), start);
    return lead.find()
        ? new NamedValue(
            requireNonNullElse(lead.group(1), "password"),
            new ValueExtent(start + (quoted ? 1 : 0), end, Escaping.NONE))
        : null;
  }

  /** A lead has four words at most, and searching from further back costs much. */
  private static int startOfLead(String text, int earliest, int end) {
    int start = end;
    while (start > earliest && (text.charAt(start - 1) <= ' ' || text.charAt(start - 1) == '(')) {
      start--;
    }
    int words = start > earliest && text.charAt(start - 1) == '=' ? 4 : 2;
    for (; start > earliest; start--) {
      if (text.charAt(start - 1) <= ' ' && text.charAt(start) > ' ' && --words == 0) {
        break;
      }
    }
    return start;
  }

  /**
   * The drivers of Oracle, and Go's of MySQL, have a password before the {@code @} of what is no
   * URL.
   */
  static @Nullable NamedValue before(String text, int from, int at) {
    int start = at;
    while (start > from
        && text.charAt(start - 1) > ' '
        && "\"'@".indexOf(text.charAt(start - 1)) < 0) {
      start--;
    }
    int colon = UrlReader.indexOf(text, ':', start, at);
    if (colon < at && (text.startsWith("@tcp(", at) || text.startsWith("@unix(", at))) {
      return password(colon + 1, at);
    }
    Matcher user = ORACLE_USER.matcher(text).region(start, at);
    return user.find() ? password(user.end(), at) : null;
  }

  static @Nullable NamedValue ofCurlUser(String text, int at) {
    Matcher user = CURL_USER.matcher(text).region(at, text.length());
    return user.lookingAt() ? password(user.start(1), user.end(1)) : null;
  }

  private static NamedValue password(int from, int to) {
    return new NamedValue("password", new ValueExtent(from, to, Escaping.NONE));
  }

  /** A member of what PHP's {@code serialize} wrote. */
  static @Nullable NamedValue ofPhpMember(String text, int at) {
    Matcher member = PHP_MEMBER.matcher(text).region(at, text.length());
    if (!member.lookingAt()) {
      return null;
    }
    int end = member.end();
    for (int bytes = Integer.parseInt(member.group(2)); bytes > 0 && end < text.length(); end++) {
      char c = text.charAt(end);
      bytes -= c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
    }
    return new NamedValue(member.group(1), new ValueExtent(member.start(2), end, PHP_STRING));
  }
}
