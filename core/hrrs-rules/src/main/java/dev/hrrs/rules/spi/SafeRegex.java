package dev.hrrs.rules.spi;

import dev.hrrs.api.spi.Text;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A user's regex, in Java's or Go's spelling, with a bound on the work that a text can make it do.
 */
public final class SafeRegex {
  private static final long BASE_STEPS = 2_000_000;
  private static final long STEPS_PER_CHAR = 200;
  private static final Pattern POSIX_CLASS =
      Pattern.compile(
          "\\[:(\\^?)(alpha|digit|alnum|upper|lower|space|punct|xdigit|blank|word|print|graph|ascii|cntrl):]");

  /**
   * A brace that starts no count is text to Go, and an error to Java. One that looks like a
   * mistyped count stays an error. Escapes are matched so that they are passed over.
   */
  private static final Pattern PLAIN_BRACE =
      Pattern.compile("(?s)\\\\(?:Q.*?(?:\\\\E|\\z)|[pPxN]\\{|b\\{g}|.)|(\\{)(?![\\d, ])");

  private static final Pattern REFERENCE =
      Pattern.compile("\\$(?:\\$|(\\d{1,2})|\\{(\\w+)}|([A-Za-z]\\w*))");

  /** A text took too much. */
  public static final class TooSlowException extends RuntimeException {
    private TooSlowException(Pattern pattern) {
      super(
          "the regex " + Text.quote(pattern.pattern()) + " takes too long on its text",
          null,
          false,
          false);
    }
  }

  private final Pattern pattern;

  public SafeRegex(String regex) {
    String java =
        POSIX_CLASS
            .matcher(withBracesEscaped(regex).replace("(?P<", "(?<"))
            .replaceAll(
                posix ->
                    Matcher.quoteReplacement(
                        "[" + posix.group(1) + javaClass(posix.group(2)) + "]"));
    try {
      pattern = Pattern.compile(java);
    } catch (PatternSyntaxException invalid) {
      throw new IllegalArgumentException(
          Text.quote(regex) + " is not a regex: " + invalid.getDescription(), invalid);
    }
  }

  private static String javaClass(String posix) {
    return switch (posix) {
      case "word" -> "\\w";
      case "xdigit" -> "\\p{XDigit}";
      case "ascii" -> "\\p{ASCII}";
      default -> "\\p{" + Character.toUpperCase(posix.charAt(0)) + posix.substring(1) + "}";
    };
  }

  private static String withBracesEscaped(String regex) {
    return PLAIN_BRACE.matcher(regex).replaceAll(part -> part.group(1) == null ? "$0" : "\\\\$0");
  }

  public boolean isFoundIn(String text) {
    return run(text, Matcher::find);
  }

  /** Gives the work a matcher for the text. */
  public <T> T run(String text, Function<Matcher, T> work) {
    try {
      return work.apply(pattern.matcher(new Metered(text)));
    } catch (StackOverflowError tooDeep) {
      throw new TooSlowException(pattern);
    }
  }

  /**
   * Replaces every match, with {@code $1}, {@code ${1}} and {@code ${name}} for groups and {@code
   * $$} for a dollar.
   */
  public UnaryOperator<String> replacing(String template) {
    StringBuilder java = new StringBuilder();
    int copied = 0;
    for (Matcher reference = REFERENCE.matcher(template);
        reference.find();
        copied = reference.end()) {
      String group = reference.group().replaceAll("[${}]", "");
      boolean numbered = group.matches("\\d{1,2}");
      if (!group.isEmpty()
          && (numbered
              ? Integer.parseInt(group) > pattern.matcher("").groupCount()
              : !pattern.pattern().contains("(?<" + group + ">"))) {
        throw new IllegalArgumentException("the regex has no group " + reference.group());
      }
      java.append(literal(template.substring(copied, reference.start())))
          .append(group.isEmpty() ? "\\$" : numbered ? "$" + group : "${" + group + "}");
    }
    String replacement = java + literal(template.substring(copied));
    return text -> run(text, matcher -> matcher.replaceAll(replacement));
  }

  /** A digit is escaped too, since it would lengthen the number of a group before it. */
  private static String literal(String text) {
    return text.replaceAll("[\\\\$\\d]", "\\\\$0");
  }

  private final class Metered implements CharSequence {
    private final String text;
    private long steps;

    Metered(String text) {
      this.text = text;
      this.steps = BASE_STEPS + STEPS_PER_CHAR * text.length();
    }

    @Override
    public char charAt(int index) {
      if (--steps < 0) {
        throw new TooSlowException(pattern);
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
