package dev.hrrs.api;

import java.io.IOException;

/** Hears of each part of an input that gave no record. It throws to stop the reading. */
@FunctionalInterface
public interface SkipHandler {
  /** Stops at the first skip. */
  SkipHandler STRICT =
      skip -> {
        throw new IOException(skip.toString());
      };

  /** Logs a warning and reads on. */
  SkipHandler WARN =
      skip ->
          System.getLogger("dev.hrrs.records").log(System.Logger.Level.WARNING, skip + "; skipped");

  void skipped(Skip skip) throws IOException;
}
