package dev.hrrs.streams.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and spells durations, sizes and shares, the same way in every flag and setting. */
public final class Units {
  private static final String NUMBER = "(\\d+(?:\\.\\d+)?|\\.\\d+)";
  private static final Pattern DURATION_PART = Pattern.compile(NUMBER + " ?(us|ms|s|m|h|d) ?");
  private static final Pattern SIZE = Pattern.compile(NUMBER + " ?(?:([kmgt])(?:i?b)?|b)?");
  private static final Pattern SHARE = Pattern.compile(NUMBER + " ?(%)?");
  private static final Map<String, Long> NANOS =
      Map.of(
          "us",
          1_000L,
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "h",
          3_600_000_000_000L,
          "d",
          86_400_000_000_000L);

  /** Keeps sums of a few durations, in nanoseconds, from overflowing. */
  private static final double LARGEST = Long.MAX_VALUE / 8.0;

  private Units() {}

  /** Reads {@code 500ms}, {@code 1.5s} or {@code 1h30m}. Only zero needs no unit. */
  public static Duration duration(String text) {
    String value = normalize(text);
    if (value.equals("0")) {
      return Duration.ZERO;
    }
    Matcher part = DURATION_PART.matcher(value);
    double nanos = 0;
    int position = 0;
    do {
      if (!part.region(position, value.length()).lookingAt()) {
        throw invalid(text, "a duration, such as 500ms, 10s, 5m or 2h");
      }
      nanos += Double.parseDouble(part.group(1)) * requireNonNull(NANOS.get(part.group(2)));
      position = part.end();
    } while (position < value.length());
    return Duration.ofNanos(bounded(nanos, text));
  }

  public static Duration positiveDuration(String text) {
    Duration duration = duration(text);
    if (duration.isZero()) {
      throw invalid(text, "longer than 0");
    }
    return duration;
  }

  /** Reads {@code 512}, {@code 64k}, {@code 10m} or {@code 1GB} as bytes, in powers of 1024. */
  public static long size(String text) {
    Matcher size = SIZE.matcher(normalize(text));
    if (!size.matches()) {
      throw invalid(text, "a size, such as 512k, 10m or 1g");
    }
    int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
    return bounded(Double.parseDouble(size.group(1)) * Math.pow(1024, power), text);
  }

  /** Reads {@code 2}, {@code 2x} or {@code 200%} as a factor, and {@code max} as infinity. */
  public static double speed(String text) {
    String value = normalize(text);
    double factor =
        value.equals("max")
            ? Double.POSITIVE_INFINITY
            : !value.matches(NUMBER + "[x%]?")
                ? 0
                : Double.parseDouble(value.replaceFirst("[x%]", ""))
                    / (value.endsWith("%") ? 100 : 1);
    if (factor == 0) {
      throw invalid(text, "a speed such as 2, 200% or max");
    }
    return factor;
  }

  /** Reads {@code 25%} or {@code 0.25} as a number from 0 to 1. */
  public static double share(String text) {
    Matcher share = SHARE.matcher(normalize(text));
    double value =
        share.matches()
            ? Double.parseDouble(share.group(1)) / (share.group(2) == null ? 1 : 100)
            : -1;
    if (value < 0 || value > 1) {
      throw invalid(text, "a share from 0% to 100%, such as 25%");
    }
    return value;
  }

  /**
   * Reads {@code 2026-01-02T03:04:05+01:00} or a start of it, down to the date. With no offset it
   * is UTC.
   */
  public static Instant instant(String text) {
    String value =
        text.strip()
            .replaceFirst("^(.{10}) ", "$1T")
            .replaceFirst("(T.*[+-]\\d\\d)(\\d\\d)$", "$1:$2");
    try {
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              value.length() == 10 ? value + "T00:00" : value,
              OffsetDateTime::from,
              LocalDateTime::from);
      return (time instanceof LocalDateTime local
              ? local.atOffset(ZoneOffset.UTC)
              : (OffsetDateTime) time)
          .toInstant();
    } catch (DateTimeException invalid) {
      throw invalid(text, "a time, such as 2026-01-02T03:04:05Z");
    }
  }

  /** Reads {@code true} or {@code false}, and nothing else. */
  public static boolean bool(String text) {
    return switch (normalize(text)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw invalid(text, "true or false");
    };
  }

  /** Reads a whole number above zero. */
  public static long count(String text) {
    String value = normalize(text);
    if (!value.matches("\\d{1,18}") || Long.parseLong(value) == 0) {
      throw invalid(text, "a whole number above 0");
    }
    return Long.parseLong(value);
  }

  /** Spells a duration to about three digits. */
  public static String format(Duration duration) {
    long seconds = duration.toSeconds();
    if (seconds >= 3600) {
      return String.format(
          Locale.ROOT, "%dh %02dm %02ds", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    if (seconds >= 120) {
      return String.format(Locale.ROOT, "%dm %02ds", seconds / 60, seconds % 60);
    }
    double amount = duration.toNanos() / (seconds > 0 ? 1e9 : 1e6);
    String digits = amount < 10 ? "%.2f" : amount < 100 ? "%.1f" : "%.0f";
    return String.format(Locale.ROOT, digits, amount) + (seconds > 0 ? " s" : " ms");
  }

  /** A share that is not nothing never shows as 0, nor one that is not all as 100. */
  public static String formatShare(double share) {
    if (share > 0 && share < 0.0001) {
      return "<0.01%";
    }
    return share < 1 && share > 0.9999
        ? ">99.99%"
        : String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }

  private static String normalize(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  private static long bounded(double value, String text) {
    if (value > LARGEST) {
      throw new IllegalArgumentException(Text.quote(text) + " is too large");
    }
    return Math.round(value);
  }

  private static IllegalArgumentException invalid(String text, String expected) {
    return new IllegalArgumentException(Text.quote(text) + " is not " + expected);
  }
}
