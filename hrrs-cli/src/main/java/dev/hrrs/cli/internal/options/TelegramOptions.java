package dev.hrrs.cli.internal.options;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that read the messages of devices. Each is passed on under its own name. */
public final class TelegramOptions {
  @Option(
      names = "--telegram",
      paramLabel = "LAYOUT",
      description =
          "Cut bytes into messages, and read their fields, such as stx1,nsep#barcode,sep1.")
  @Nullable String layout;

  @Option(
      names = "--resync",
      description = "After bytes that do not fit, look for the next telegram.")
  boolean resync;

  @Option(
      names = "--max-telegram-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "A longer one does not fit (64k).")
  long maxSize;

  @Option(
      names = "--send-fields",
      paramLabel = "A,B",
      description = "Send sockets and topics these fields, joined, and not the body.")
  List<String> sendFields = new ArrayList<>();
}
