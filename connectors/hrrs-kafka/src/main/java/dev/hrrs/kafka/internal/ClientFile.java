package dev.hrrs.kafka.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.AbstractConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A user's properties for Kafka's clients. It keeps their secrets out of messages. */
final class ClientFile {
  private static final Logger LOG = LoggerFactory.getLogger(ClientFile.class);

  /** A run reads its file several times. */
  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

  static final ClientFile NONE = new ClientFile(Map.of());

  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i).*(password|secret|jaas|\\.key$|token$|user\\.info).*");
  private static final Pattern QUOTED = Pattern.compile("[\"']([^\"']{4,})[\"']");

  private final Map<String, String> settings;

  private ClientFile(Map<String, String> settings) {
    this.settings = settings;
  }

  static ClientFile read(Path file) throws IOException {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(TextFiles.read(file)));
    } catch (IllegalArgumentException badEscape) {
      throw new IOException(
          file + ": a backslash and a u must start four hex digits; write a backslash twice",
          badEscape);
    }
    Map<String, String> settings = new HashMap<>();
    properties
        .stringPropertyNames()
        .forEach(name -> settings.put(name, properties.getProperty(name).strip()));
    for (String name : unknown(settings.keySet())) {
      if (WARNED.add(name)) {
        LOG.warn("{}: Kafka's clients have no setting {}", file, name);
      }
    }
    return new ClientFile(settings);
  }

  /** Only a dotted word is named, since the rest of a line that was broken may be a secret. */
  static List<String> unknown(Set<String> names) {
    return names.stream()
        .filter(name -> name.matches("[a-z]+(\\.[a-z0-9]+)+") && !isKnown(name))
        .filter(name -> !name.startsWith(AbstractConfig.CONFIG_PROVIDERS_CONFIG))
        .toList();
  }

  private static boolean isKnown(String name) {
    return ProducerConfig.configNames().contains(name)
        || ConsumerConfig.configNames().contains(name)
        || AdminClientConfig.configNames().contains(name);
  }

  ClientFile with(String name, String value) {
    Map<String, String> changed = new HashMap<>(settings);
    changed.put(name, value);
    return new ClientFile(changed);
  }

  boolean usesTls() {
    return settings.getOrDefault("security.protocol", "").endsWith("SSL");
  }

  boolean has(String name) {
    return settings.containsKey(name);
  }

  /** One file serves every kind of client. Names that none of them knows may be a plug-in's. */
  Map<String, String> settingsFor(Set<String> known) {
    Map<String, String> own = new HashMap<>(settings);
    own.keySet().removeIf(name -> !known.contains(name) && isKnown(name));
    return own;
  }

  String scrub(Throwable failure) {
    // That parser quotes whichever word it stumbles over, and an unquoted password is the usual
    // one.
    if (Arrays.stream(failure.getStackTrace())
        .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"))) {
      return "sasl.jaas.config is not valid; it takes the form LoginModule required"
          + " username=\"...\" password=\"...\";";
    }
    String message = Text.cause(failure);
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      if (SECRET_NAME.matcher(setting.getKey()).matches() && setting.getValue().length() >= 4) {
        message = message.replace(setting.getValue(), "[hidden]");
        for (Matcher part = QUOTED.matcher(setting.getValue()); part.find(); ) {
          message = message.replace(part.group(1), "[hidden]");
        }
      }
    }
    return message;
  }
}
