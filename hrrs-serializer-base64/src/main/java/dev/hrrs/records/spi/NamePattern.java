package dev.hrrs.records.spi;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An output's name, with the time ({@code %Y %m %d %H %M %S}, UTC) and an index ({@code %i}) to
 * fill in.
 */
public final class NamePattern {
  private static final Pattern PLACEHOLDER = Pattern.compile("%([YmdHMSi%])");
  private static final Pattern GOREPLAY_PLACEHOLDER = Pattern.compile("%([YmdHMSi%]|NS)");
  private static final Pattern EXTENSION =
      Pattern.compile("(?<=[^/\\\\])(\\.\\w+)?(\\.gz|\\.zst)?$", Pattern.CASE_INSENSITIVE);

  /**
   * The setting that asks for GoReplay's way: the machine's own clock and zone, {@code %NS} for
   * nanoseconds, and a bare index that starts at 0 for each time.
   */
  public static final String GOREPLAY = "gor-names";

  private final boolean goReplay;
  private final Pattern placeholder;
  private final String pattern;
  private final Pattern ownNames;
  private final Path directory;
  private final int depth;
  private final boolean indexed;
  private final boolean varies;

  /** {@code needsIndex} puts one before the extension of a name that has none. */
  public NamePattern(Path path, boolean needsIndex) {
    this(path, needsIndex, false);
  }

  /** As the settings of an output ask. */
  public static NamePattern of(Path path, boolean needsIndex, Map<String, String> settings) {
    return new NamePattern(path, needsIndex, settings.containsKey(GOREPLAY));
  }

  private NamePattern(Path path, boolean needsIndex, boolean goReplay) {
    this.goReplay = goReplay;
    placeholder = goReplay ? GOREPLAY_PLACEHOLDER : PLACEHOLDER;
    // Only what the user wrote has placeholders; the working directory may hold percent signs too.
    String given = path.normalize().toString();
    boolean hasIndex = placeholders(given).anyMatch("i"::equals);
    pattern = needsIndex && !hasIndex ? EXTENSION.matcher(given).replaceFirst("-%i$0") : given;
    indexed = needsIndex || hasIndex;
    varies = placeholders(pattern).anyMatch(letter -> !letter.equals("%"));
    Path fixed = Path.of(pattern);
    int levels = 0;
    do {
      fixed = requireNonNullElse(fixed.getParent(), Path.of(""));
      levels++;
    } while (placeholder.matcher(fixed.toString()).find());
    directory = fixed;
    depth = levels;
    ownNames = toRegex(directory.relativize(Path.of(pattern)).toString());
  }

  private Stream<String> placeholders(String text) {
    return placeholder.matcher(text).results().map(match -> match.group(1));
  }

  private Pattern toRegex(String relative) {
    return Pattern.compile(
        "\\Q"
            + placeholder
                .matcher(relative.replace("\\E", "\\E\\\\E\\Q"))
                .replaceAll(
                    match ->
                        Matcher.quoteReplacement(
                            "\\E"
                                + switch (match.group(1)) {
                                  case "Y" -> "\\d{4}";
                                  case "i" -> goReplay ? "(\\d{1,15})" : "(\\d{4,15})";
                                  case "NS" -> "\\d{1,9}";
                                  case "%" -> "%";
                                  default -> "\\d{2}";
                                }
                                + "\\Q"))
            + "\\E");
  }

  boolean isGoReplays() {
    return goReplay;
  }

  boolean isIndexed() {
    return indexed;
  }

  /** Whether two records of one second may get different names. */
  boolean tellsNanos() {
    return goReplay && pattern.contains("%NS");
  }

  public boolean varies() {
    return varies;
  }

  /** The deepest directory that holds all the names. */
  public Path directory() {
    return directory;
  }

  public Path nameFor(Instant time, long index) {
    OffsetDateTime local =
        time.atZone(goReplay ? ZoneId.systemDefault() : ZoneOffset.UTC).toOffsetDateTime();
    return Path.of(
        placeholder
            .matcher(pattern)
            .replaceAll(
                match ->
                    switch (match.group(1)) {
                      case "i" -> String.format(Locale.ROOT, goReplay ? "%d" : "%04d", index);
                      case "NS" -> Integer.toString(local.getNano());
                      case "%" -> "%";
                      // The letters are those of strftime, which Java's formatter shares.
                      default -> String.format(Locale.ROOT, "%t" + match.group(1), local);
                    }));
  }

  public boolean matches(Path file) {
    return matcher(file).matches();
  }

  /** The index in one of our names, or 0 if they have none. */
  public long indexOf(Path file) {
    Matcher name = matcher(file);
    return indexed && name.matches() ? Long.parseLong(name.group(1)) : 0;
  }

  private Matcher matcher(Path file) {
    return ownNames.matcher(
        directory
            .toAbsolutePath()
            .normalize()
            .relativize(file.toAbsolutePath().normalize())
            .toString());
  }

  /** The files that now bear one of our names. */
  public List<Path> existing() throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> files = Files.walk(directory, depth, FileVisitOption.FOLLOW_LINKS)) {
      return files
          .filter(this::matches)
          .filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
          .toList();
    } catch (UncheckedIOException failure) {
      throw new IOException(directory + ": cannot list: " + Text.cause(failure), failure);
    }
  }
}
