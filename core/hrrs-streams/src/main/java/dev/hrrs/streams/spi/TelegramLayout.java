package dev.hrrs.streams.spi;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The layout of a device's messages. Any thread may use it. */
public interface TelegramLayout {
  /** The reason that bytes which are no telegram are counted under. */
  String MISFIT = "does not fit the telegram";

  /** The flags that {@link #of} reads. */
  List<String> KEYS = List.of("telegram", "resync", "max-telegram-size");

  /** Reads the notation. It is found through {@link ServiceLoader}. */
  interface Parser {
    TelegramLayout parse(String layout, boolean resync, int maxBytes);
  }

  /** Hears what a scanner finds, in order. */
  interface Listener {
    /** The array is used again after the call. */
    void onTelegram(byte[] bytes, int from, int to, Map<String, Object> fields);

    /** {@code offset} is that of its first byte in the stream. */
    void onMisfit(long offset, String detail);
  }

  /** Follows one stream. */
  interface Scanner {
    /** False once a misfit has ended the stream. */
    boolean feed(byte[] bytes, int from, int to);

    /** The stream has ended, so what is held is a telegram or a misfit. */
    void end();

    int heldBytes();
  }

  /** Null if the settings have no layout. */
  static @Nullable TelegramLayout of(Map<String, String> settings) {
    String layout = settings.get("telegram");
    if (layout == null) {
      return null;
    }
    long maxBytes = Units.size(settings.getOrDefault("max-telegram-size", "64k"));
    if (maxBytes < 1 || maxBytes > 16 << 20) {
      throw new IllegalArgumentException("--max-telegram-size must be from 1 byte to 16m");
    }
    return ServiceLoader.load(Parser.class, Parser.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "--telegram needs dev.hrrs:hrrs-telegram on the class path"))
        .parse(layout, settings.containsKey("resync"), (int) maxBytes);
  }

  Scanner newScanner(Listener listener);

  /** Whether it has no binary part, so that a file's text encoding applies to it. */
  boolean isText();

  /**
   * A number as the layout's binary integer of this tag, or null if it has none. Throws if the
   * number does not fit.
   */
  byte @Nullable [] encodeInteger(String tag, BigDecimal value);
}
