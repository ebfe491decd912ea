package dev.hrrs.records.spi;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.internal.base64.Base64Format;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The formats on the class path. Base64 serves wherever no other is called for. */
public final class Formats {

  private static final List<RecordFormat> ALL =
      ServiceLoader.load(RecordFormat.class, Formats.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();

  /** Such a name promises a format, and Base64 under it would be a surprise found much later. */
  private static final Pattern RESERVED_NAME = Pattern.compile(".*\\.(gor|har|jsonl)");

  /** Any extension but those that Base64 goes by. A number is a rotation's. */
  private static final Pattern OTHER_EXTENSION =
      Pattern.compile(".+(\\.(?!(?:csv|tsv|hrrs|b64|base64)$)[a-z7][a-z0-9]*[a-z][a-z0-9]*)");

  /** A server's log may open with messages that are no requests. */
  private static final int MAX_HEAD_BYTES = 1 << 20;

  private Formats() {}

  /** Looks as far into the input as it takes, within a limit. */
  public static RecordFormat forContent(PlainBytes bytes, ReadOptions options) throws IOException {
    RecordFormat format = recognize(bytes.head());
    if (format == null && options.settings().containsKey("log-format")) {
      return named("access-log");
    }
    while (format == null
        && !Base64Format.occursIn(bytes.head())
        && bytes.extendHead(MAX_HEAD_BYTES)) {
      format = recognize(bytes.head());
    }
    return format == null ? new Base64Format() : format;
  }

  /**
   * A format that is known by its first bytes beats one that finds a line of its own further on, as
   * in a captured body.
   */
  public static @Nullable RecordFormat recognize(byte[] head) {
    byte[] start = Arrays.copyOf(head, Math.min(head.length, 4));
    return ALL.stream()
        .filter(format -> format.recognizes(head))
        .min(Comparator.comparing(format -> !format.recognizes(start)))
        .orElse(null);
  }

  public static RecordFormat forOutput(String fileName, @Nullable String requested)
      throws IOException {
    if (requested != null) {
      return named(requested);
    }
    String name = bareName(fileName);
    for (RecordFormat format : ALL) {
      if (format.ownsFileName(name)) {
        return format;
      }
    }
    Matcher reserved = RESERVED_NAME.matcher(name);
    if (reserved.matches()) {
      return named(reserved.group(1));
    }
    return named(Base64Format.NAME);
  }

  /** Warns if {@link #forOutput} falls back on Base64 for a name that suggests something else. */
  public static void warnOfMisleadingName(String fileName, RecordFormat chosen) {
    Matcher other = OTHER_EXTENSION.matcher(bareName(fileName));
    if (chosen.name().equals(Base64Format.NAME) && other.matches()) {
      System.getLogger("dev.hrrs.records")
          .log(
              System.Logger.Level.WARNING,
              fileName
                  + ": "
                  + other.group(1)
                  + " names no format, so this is written as Base64. End the name in .jsonl, .har,"
                  + " .gor or .csv, or give the format");
    }
  }

  private static String bareName(String fileName) {
    return Compression.ofName(fileName).withoutExtension(fileName).toLowerCase(Locale.ROOT);
  }

  public static RecordFormat named(String name) throws IOException {
    for (RecordFormat format : ALL) {
      if (format.name().equalsIgnoreCase(name)) {
        return format;
      }
    }
    // A jar that was repackaged without its service files still has the one format it needs.
    if (name.equals(Base64Format.NAME)) {
      return new Base64Format();
    }
    throw new IOException(
        "no format "
            + Text.quote(name)
            + " is on the class path; there is: "
            + ALL.stream().map(RecordFormat::name).sorted().collect(Collectors.joining(", ")));
  }
}
