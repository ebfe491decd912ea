package dev.hrrs.cli.internal.options;

import dev.hrrs.rules.SessionKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
          "What names a session: cookie:NAME, header:NAME, param:NAME, client, connection or none.")
  @Nullable SessionKey sessionKey;

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The MQTT topics to subscribe to, or else the one to publish to.")
  List<String> topics = new ArrayList<>();

  @Option(
      names = "--qos",
      paramLabel = "0|1|2",
      description = "That of MQTT (1, or when publishing each message's own).")
  @Nullable String qos;

  @Option(names = "--retain", description = "Publish each message as retained.")
  boolean retain;

  @Option(
      names = "--client-id",
      paramLabel = "ID",
      description = "Names the MQTT session that a restart goes on with.")
  @Nullable String clientId;

  @Option(
      names = "--mqtt-version",
      paramLabel = "3.1.1|5",
      description = "Only this one, and not the newest that the broker speaks.")
  @Nullable String mqttVersion;

  @Option(names = "--table", paramLabel = "NAME", description = "The table of a jdbc: location.")
  @Nullable String table;

  @Option(
      names = "--columns",
      paramLabel = "A,B->C",
      description = "Store only these fields, under these names.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--measurement",
      paramLabel = "NAME",
      description = "That of InfluxDB's points (hrrs).")
  @Nullable String measurement;

  @Option(names = "--tags", paramLabel = "A,B", description = "The fields that are their tags.")
  List<String> tags = new ArrayList<>();

  @Option(
      names = "--store-timeout",
      paramLabel = "TIME",
      description = "How long a socket, broker or store that is away is tried again (60s).")
  @Nullable Duration storeTimeout;

  static final class Key extends FlagValues.Parsed<SessionKey> {
    Key() {
      super(SessionKey::parse);
    }
  }
}
