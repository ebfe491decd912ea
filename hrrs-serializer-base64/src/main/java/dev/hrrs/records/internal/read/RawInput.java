package dev.hrrs.records.internal.read;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.internal.base64.Base64Format;
import dev.hrrs.records.spi.Formats;
import dev.hrrs.records.spi.PlainBytes;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.TelegramLayout;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;

/**
 * Tells a device's bytes from a file of records, where {@code --telegram} or {@code --framing}
 * allows either.
 *
 * @param bytes the input from its start
 */
record RawInput(boolean isRaw, InputStream bytes) {
  static final String FORMAT = "raw";

  /** Enough for the head of a file under any compression. */
  private static final int MAX_EXAMINED_BYTES = 4 << 20;

  static boolean mayApply(ReadOptions options) {
    return options.settings().containsKey("telegram") || options.settings().containsKey("framing");
  }

  static RawInput examine(InputStream given, String name, ReadOptions options) throws IOException {
    TelegramLayout layout = TelegramLayout.of(options.settings());
    // A device may never send the line break that the look at a pipe waits for.
    if (layout != null && options.isLive() && !(Location.parse(name) instanceof Location.Store)) {
      return new RawInput(true, given);
    }
    InputStream in = new BufferedInputStream(given);
    in.mark(MAX_EXAMINED_BYTES);
    boolean records = holdsRecords(in, name, layout != null);
    in.reset();
    in.mark(0);
    if (records) {
      return new RawInput(false, in);
    }
    // Binary bytes may look like a byte-order mark, or like gzip.
    boolean text =
        layout == null ? "line".equals(options.settings().get("framing")) : layout.isText();
    Compression compression = Compression.ofName(name);
    return new RawInput(
        true,
        text
            ? PlainBytes.of(in)
            : compression == Compression.NONE ? in : compression.decompress(in));
  }

  /**
   * A layout is given for the very purpose of reading text, so then a text format must also own the
   * name.
   */
  private static boolean holdsRecords(InputStream in, String name, boolean hasLayout)
      throws IOException {
    InputStream shielded =
        new FilterInputStream(in) {
          @Override
          public void close() {}
        };
    try (PlainBytes plain = PlainBytes.of(shielded)) {
      byte[] head = plain.head();
      RecordFormat format = Formats.recognize(head);
      if (format == null) {
        return Base64Format.occursIn(head);
      }
      return !hasLayout
          || format.name().equals(Base64Format.NAME)
          || format.name().equals("pcap")
          || format.ownsFileName(
              Compression.ofName(name).withoutExtension(name).toLowerCase(Locale.ROOT));
    }
  }
}
