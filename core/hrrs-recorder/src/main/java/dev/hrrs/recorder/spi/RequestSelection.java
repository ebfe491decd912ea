package dev.hrrs.recorder.spi;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import java.time.Duration;
import java.util.Arrays;
import java.util.StringJoiner;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which requests the settings ask for. */
public record RequestSelection(
    Choice paths,
    Choice methods,
    Choice contentTypes,
    double sample,
    boolean onlyErrors,
    @Nullable Duration slowerThan) {
  /** What to include and what to exclude; null where that was not set. */
  record Choice(@Nullable Pattern include, @Nullable Pattern exclude) {
    boolean isOpen() {
      return include == null && exclude == null;
    }

    boolean allows(String... spellings) {
      return (include == null || matches(include, spellings))
          && (exclude == null || !matches(exclude, spellings));
    }

    private static boolean matches(Pattern pattern, String[] spellings) {
      for (int i = 0; i < spellings.length; i++) {
        if ((i == 0 || !spellings[i].equals(spellings[i - 1]))
            && pattern.matcher(spellings[i]).matches()) {
          return true;
        }
      }
      return false;
    }
  }

  /**
   * {@code *} stands for any text, and {@code /a/*} covers {@code /a} too, as in a servlet mapping.
   */
  static Pattern paths(String list) {
    return anyOf(list, "[/*].*", "a path such as /api/*", Pattern.DOTALL);
  }

  static Pattern methods(String list) {
    return anyOf(list, "[\\w.!#$%&'+^`|~-]+", "an HTTP method", Pattern.CASE_INSENSITIVE);
  }

  static Pattern mediaTypes(String list) {
    return anyOf(
        list,
        "[^/; ]+/[^/; ]+",
        "a content type such as application/json or text/*",
        Pattern.CASE_INSENSITIVE);
  }

  private static Pattern anyOf(String list, String shape, String expected, int flags) {
    StringJoiner alternatives = new StringJoiner("|");
    for (String item : list.split("\\s*[,\\n]\\s*", -1)) {
      if (!item.matches(shape)) {
        throw new IllegalArgumentException(Text.quote(item) + " is not " + expected);
      }
      String stem = item.replaceFirst("/\\*+$", "");
      alternatives.add(
          Arrays.stream(stem.split("\\*+", -1))
                  .map(Pattern::quote)
                  .collect(Collectors.joining(".*"))
              + (stem.equals(item) ? "" : "(?:/.*)?"));
    }
    return Pattern.compile(alternatives.toString(), flags);
  }

  public boolean choosesPaths() {
    return !paths.isOpen();
  }

  /** A pattern may match any of the ways in which the path is spelt. */
  public boolean admitsPath(String... spellings) {
    return paths.allows(spellings);
  }

  /**
   * By all but the path. {@code sampleOverride} is the share of the recording that is under way.
   */
  public boolean admits(
      String method, Supplier<@Nullable String> contentType, @Nullable Double sampleOverride) {

    return (methods.isOpen() || methods.allows(method))
        && (contentTypes.isOpen() || admitsType(HttpSyntax.mediaType(contentType.get())))
        && samples(sampleOverride);
  }

  boolean samples(@Nullable Double sampleOverride) {
    double share = sampleOverride == null ? sample : sampleOverride;
    return share >= 1 || ThreadLocalRandom.current().nextDouble() < share;
  }

  private boolean admitsType(String mediaType) {
    return mediaType.isEmpty() || contentTypes.allows(mediaType);
  }

  /** With both settings, a request is kept for either reason. */
  public boolean keeps(int status, long nanos) {
    return (!onlyErrors && slowerThan == null)
        || (onlyErrors && status >= 400)
        || (slowerThan != null && nanos > slowerThan.toNanos());
  }
}
