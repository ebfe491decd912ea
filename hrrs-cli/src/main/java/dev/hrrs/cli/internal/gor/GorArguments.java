package dev.hrrs.cli.internal.gor;

import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.process.Suggestions;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command line, read as Go's flag package reads it, and with a word allowed after a switch. */
public final class GorArguments {
  private static final Pattern FLAG = Pattern.compile("(?s)--?([^-=][^=]*)(?:=(.*))?");
  private static final Pattern TRUTH = Pattern.compile("(?i)t|true|1|(f|false|0)");

  private final Map<String, List<String>> values = new LinkedHashMap<>();

  public GorArguments(List<String> words) {
    Set<String> known = GorFlags.all();
    for (Deque<String> rest = new ArrayDeque<>(words); !rest.isEmpty(); ) {
      String word = rest.remove();
      if (word.equals("--") && rest.isEmpty()) {
        break;
      }
      Matcher flag = FLAG.matcher(word);
      if (!flag.matches() || !known.contains(flag.group(1))) {
        throw unknown(word, known);
      }
      String name = GorFlags.EARLY_SPELLINGS.getOrDefault(flag.group(1), flag.group(1));
      values
          .computeIfAbsent(name, unused -> new ArrayList<>())
          .add(valueOf(name, flag.group(2), rest));
    }
  }

  private static IllegalArgumentException unknown(String word, Set<String> known) {
    if (word.equals("file-server")) {
      return new IllegalArgumentException(
          "gor's file-server is not supported; 'hrrs stub' serves a recording");
    }
    CommandSpec flags = CommandSpec.create();
    known.forEach(name -> flags.addOption(OptionSpec.builder("--" + name).build()));
    // What follows the equals sign may be a password.
    return new IllegalArgumentException(
        Text.quote(word.split("=", 2)[0])
            + " is not a flag of gor; "
            + Suggestions.forPasted(flags, new String[] {word})
                .or(() -> Suggestions.forMistyped(flags, word))
                .orElse("use --help-all to list them"));
  }

  private static String valueOf(String name, @Nullable String attached, Deque<String> rest) {
    String next = rest.peek();
    if (GorFlags.isSwitch(name)) {
      String given =
          attached != null
              ? attached
              : next != null && TRUTH.matcher(next).matches() ? rest.remove() : "true";
      Matcher truth = TRUTH.matcher(given);
      if (!truth.matches()) {
        throw new IllegalArgumentException(
            "--" + name + ": " + Text.quote(given) + " is not true or false");
      }
      return Boolean.toString(truth.group(1) == null);
    }
    if (attached != null) {
      return attached;
    }
    if (GorFlags.mayLackValue(name) && (next == null || next.startsWith("-"))) {
      return "1";
    }
    if (next == null) {
      throw new IllegalArgumentException("--" + name + " needs a value");
    }
    return rest.remove();
  }

  List<String> all(String flag) {
    return values.getOrDefault(flag, List.of());
  }

  /**
   * The last one counts. An empty one is as none, since scripts pass variables that are not set.
   */
  @Nullable String text(String flag) {
    List<String> given = all(flag);
    return given.isEmpty() || given.get(given.size() - 1).isEmpty()
        ? null
        : given.get(given.size() - 1);
  }

  public boolean isOn(String flag) {
    return "true".equals(text(flag));
  }

  <T> T value(String flag, T fallback, Function<String, T> parser) {
    String text = text(flag);
    return text == null ? fallback : Text.parseFlag(flag, text, parser);
  }

  long number(String flag, long fallback) {
    return value(
        flag,
        fallback,
        text -> {
          if (!text.matches("-?\\d{1,18}")) {
            throw new IllegalArgumentException(Text.quote(text) + " is not a whole number");
          }
          return Long.parseLong(text);
        });
  }

  long size(String flag, long fallback) {
    return value(
        flag,
        fallback,
        text ->
            text.matches("(?i)0x\\p{XDigit}{1,15}")
                ? Long.decode(text)
                : Units.size(text.replace("_", "")));
  }

  /** Zero if it is not given. */
  Duration duration(String flag) {
    return value(
        flag,
        Duration.ZERO,
        text ->
            text.matches("-\\d.*")
                ? Duration.ZERO
                : Units.duration(text.replaceAll("[\u00b5\u03bc]s", "us")));
  }

  public boolean isVerbose() {
    return isOn("debug") || !value("verbose", "0", text -> text).matches("(?i)0|f|false");
  }

  /** The flags that were given to no effect. */
  List<String> idleFlags() {
    return values.keySet().stream()
        .filter(GorFlags::hasNoMeaning)
        .map(flag -> "--" + flag)
        .toList();
  }
}
