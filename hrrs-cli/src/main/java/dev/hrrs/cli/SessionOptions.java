package dev.hrrs.cli;

import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.rules.SessionKey;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How requests are tied into sessions. */
final class SessionOptions {
  @Option(
      names = "--session-key",
      paramLabel = "KEY",
      converter = Key.class,
      description =
          "cookie:NAME, header:NAME, param:NAME, client or connection. By default sessions are"
              + " found from the values that link requests.")
  @Nullable SessionKey key;

  @Option(
      names = "--no-correlate",
      description = "Send cookies, tokens and ids as they were recorded.")
  boolean noCorrelate;

  void apply(ReplayerBuilder replayer) {
    replayer.correlate(!noCorrelate);
    if (key != null) {
      replayer.sessionKey(key);
    }
  }

  static final class Key extends Flags.Parsed<SessionKey> {
    Key() {
      super(SessionKey::parse);
    }
  }
}
