package dev.hrrs.cli;

import dev.hrrs.replayer.ReplayerBuilder;
import picocli.CommandLine.Option;

/** How requests are tied into sessions. */
final class SessionOptions {
  @Option(
      names = "--no-correlate",
      description = "Send cookies, tokens and ids as they were recorded.")
  boolean noCorrelate;

  void apply(ReplayerBuilder replayer, StoreOptions stores) {
    replayer.correlate(!noCorrelate);
    if (stores.sessionKey != null) {
      replayer.sessionKey(stores.sessionKey);
    }
  }
}
