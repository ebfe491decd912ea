package dev.hrrs.cli.internal.options;

import dev.hrrs.rules.SessionKey;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that inputs and outputs share. */
public final class StoreOptions {
  public static final String CONFIG_HELP =
      "Properties for Kafka's clients, such as for TLS and SASL.";
  public static final String GROUP_HELP =
      "Share a topic's partitions with the others of this name, and resume where they stopped.";

  @Option(names = "--kafka-config", paramLabel = "FILE", description = CONFIG_HELP)
  @Nullable String kafkaConfig;

  @Option(
      names = "--session-key",
      paramLabel = "KEY",
      converter = Key.class,
      description =
          "What names a session: cookie:NAME, header:NAME, param:NAME, client or connection.")
  @Nullable SessionKey sessionKey;

  static final class Key extends FlagValues.Parsed<SessionKey> {
    Key() {
      super(SessionKey::parse);
    }
  }
}
