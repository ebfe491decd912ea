package dev.hrrs.records.internal;

import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.internal.Text;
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

  private Formats() {}

  /**
   * A format that is known by its first bytes beats one that finds a line of its own further on, as
   * in a captured body.
   */
  public static RecordFormat forContent(byte[] head) {
    byte[] start = Arrays.copyOf(head, Math.min(head.length, 4));
    return ALL.stream()
        .filter(format -> format.recognizes(head))
        .min(Comparator.comparing(format -> !format.recognizes(start)))
        .orElseGet(Base64Format::new);
  }

  public static RecordFormat forOutput(String fileName, @Nullable String requested)
      throws IOException {
    RecordFormat fallback = named(requested == null ? Base64Format.NAME : requested);
    String name = fileName.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    Matcher reserved = RESERVED_NAME.matcher(name);
    for (RecordFormat format : ALL) {
      if (format.ownsFileName(name)) {
        return requested == null ? format : fallback;
      }
    }
    return requested == null && reserved.matches() ? named(reserved.group(1)) : fallback;
  }

  private static RecordFormat named(String name) throws IOException {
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
