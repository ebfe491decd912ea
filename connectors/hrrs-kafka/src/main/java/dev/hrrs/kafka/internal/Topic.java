package dev.hrrs.kafka.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A topic and the way to its cluster. Every client is made here, and every failure put into words
 * here.
 */
final class Topic {
  static final List<String> PARAMETERS =
      Stream.concat(Stream.of("config", "timeout"), ClientSecurity.PARAMETERS.stream()).toList();
  private static final Pattern BROKERS = Pattern.compile("(?:[\\w.-]+|\\[[\\w:.]+])(?::\\d{1,5})?");

  final String name;
  final Duration timeout;
  private final String brokers;
  private final ClientFile file;

  private Topic(String brokers, String name, Duration timeout, ClientFile file) {
    this.brokers = brokers;
    this.name = name;
    this.timeout = timeout;
    this.file = file;
  }

  static Topic of(URI location, Map<String, String> settings, List<String> parameters)
      throws IOException {
    Map<String, String> given =
        new Location.Store(location).parameters(parameters.toArray(String[]::new));
    List<String> brokers = List.of(requireNonNullElse(location.getAuthority(), "").split(",", -1));
    if (!brokers.stream().allMatch(BROKERS.asMatchPredicate())
        || !location.getPath().matches("/[\\w.-]{1,249}")) {
      throw new IllegalArgumentException(
          "name brokers and a topic, as in kafka://a:9092,b:9092/traffic; credentials go in the"
              + " kafka-config file");
    }
    String config = given.getOrDefault("config", settings.get("kafka-config"));
    Duration timeout = Units.positiveDuration(given.getOrDefault("timeout", "30s"));
    return new Topic(
        brokers.stream()
            .map(broker -> broker.matches(".*:\\d+") ? broker : broker + ":9092")
            .collect(Collectors.joining(",")),
        location.getPath().substring(1),
        Duration.ofMillis(Math.max(1000, Math.min(Integer.MAX_VALUE / 2, timeout.toMillis()))),
        ClientSecurity.apply(
            given, config == null ? ClientFile.NONE : ClientFile.read(Path.of(config))));
  }

  Topic sibling(String suffix) {
    return new Topic(brokers, name + suffix, timeout, file);
  }

  TopicPartition partition(int number) {
    return new TopicPartition(name, number);
  }

  /** A record is written once, in order, and counts only when every replica in sync has it. */
  Map<String, Object> producerSettings() {
    int millis = (int) timeout.toMillis();
    Map<String, Object> settings =
        settings(
            ProducerConfig.configNames(),
            Map.of(
                "linger.ms",
                10,
                "batch.size",
                128 << 10,
                "max.block.ms",
                millis,
                "delivery.timeout.ms",
                millis,
                // The broker's limit is the one that decides.
                "max.request.size",
                32 << 20));
    settings.put("key.serializer", ByteArraySerializer.class);
    settings.put("value.serializer", ByteArraySerializer.class);
    ProducerConfig checked = new ProducerConfig(settings);
    if (requireNonNull(checked.getString("acks")).equals("0")
        || checked.getString("transactional.id") != null) {
      throw new ConfigException(
          "acks=0 and transactional.id cannot be used, since a record counts as written when it is"
              + " acknowledged");
    }
    if (!file.has("delivery.timeout.ms")) {
      settings.put(
          "delivery.timeout.ms",
          (int)
              Math.max(
                  millis, checked.getLong("linger.ms") + checked.getInt("request.timeout.ms")));
    } else {
      fitWithinDelivery(settings, checked);
    }
    return settings;
  }

  /** The client refuses a delivery timeout below these two together, so ours give way. */
  private void fitWithinDelivery(Map<String, Object> settings, ProducerConfig given) {
    int delivery = given.getInt("delivery.timeout.ms");
    long linger = given.getLong("linger.ms");
    int request = given.getInt("request.timeout.ms");
    if (!file.has("request.timeout.ms")) {
      request = (int) Math.max(1, Math.min(request, (delivery - linger) / 2));
      settings.put("request.timeout.ms", request);
    }
    if (!file.has("linger.ms")) {
      settings.put("linger.ms", Math.max(0, Math.min(linger, (long) delivery - request)));
    }
  }

  String sizeLimits() {
    return "the topic's max.message.bytes"
        + (file.has("max.request.size") ? " or the client's max.request.size" : "");
  }

  KafkaProducer<byte[], byte[]> producer(int maxBatchBytes) {
    Map<String, Object> settings = producerSettings();
    settings.put(
        "batch.size", Math.min(maxBatchBytes, new ProducerConfig(settings).getInt("batch.size")));
    return new KafkaProducer<>(settings);
  }

  TopicDescription description() {
    return administer(admin -> admin.describeTopics(List.of(name)).topicNameValues().get(name));
  }

  Config config() {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, name);
    return administer(admin -> admin.describeConfigs(List.of(resource)).values().get(resource));
  }

  /** The same topic, as a client sees it that does not wait for transactions. */
  Topic uncommitted() {
    return new Topic(brokers, name, timeout, file.with("isolation.level", "read_uncommitted"));
  }

  KafkaConsumer<byte[], byte[]> consumer(int partitions, @Nullable String group) {
    // Each partition may have a fetch waiting in the client.
    int fetchBytes =
        (int)
            Math.max(
                16 << 10, Math.min(1 << 20, Runtime.getRuntime().maxMemory() / 16 / partitions));
    Map<String, Object> settings =
        settings(
            ConsumerConfig.configNames(),
            Map.of(
                "default.api.timeout.ms",
                (int) timeout.toMillis(),
                "isolation.level",
                "read_committed",
                "fetch.max.wait.ms",
                100,
                "fetch.max.bytes",
                8 << 20,
                "max.partition.fetch.bytes",
                fetchBytes));
    settings.putAll(
        Map.of(
            "enable.auto.commit",
            false,
            "auto.offset.reset",
            "none",
            "allow.auto.create.topics",
            false));
    settings.compute("group.id", (key, inFile) -> group);
    if (group == null) {
      settings.remove("group.instance.id");
    } else if (!"consumer".equalsIgnoreCase(String.valueOf(settings.get("group.protocol")))) {
      settings.putIfAbsent("session.timeout.ms", 10_000);
      settings.putIfAbsent("heartbeat.interval.ms", 500);
      settings.putIfAbsent(
          "partition.assignment.strategy", List.of(CooperativeStickyAssignor.class));
    }
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** A call of the administrator's client. */
  @FunctionalInterface
  interface AdminCall<T> {
    @Nullable Future<T> start(Admin admin);
  }

  <T> T administer(AdminCall<T> call) {
    Map<String, Object> settings = settings(AdminClientConfig.configNames(), Map.of());
    // The client refuses a call's limit that is below a request's.
    int request = new AdminClientConfig(settings).getInt("request.timeout.ms");
    settings.putIfAbsent("default.api.timeout.ms", Math.max(request, (int) timeout.toMillis()));
    Admin admin = Admin.create(settings);
    try {
      return await(requireNonNull(call.start(admin)));
    } finally {
      close(() -> admin.close(Duration.ZERO));
    }
  }

  static <T> T await(Future<T> result) {
    try {
      return result.get();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof KafkaException known ? known : new KafkaException(failed);
    }
  }

  /** A client that is closed on an interrupted thread does not wait for its own thread to end. */
  static void close(Runnable closing) {
    boolean interrupted = Thread.interrupted();
    try {
      closing.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @SuppressWarnings("deprecation") // Spring Boot 3.5 brings a client from before the new method.
  static void close(KafkaConsumer<?, ?> consumer, Duration patience) {
    close(() -> consumer.close(patience));
  }

  private Map<String, Object> settings(Set<String> known, Map<String, Object> defaults) {
    Map<String, Object> settings = new HashMap<>(defaults);
    settings.put("request.timeout.ms", (int) timeout.toMillis() / 2);
    settings.put("enable.metrics.push", false);
    settings.putAll(file.settingsFor(known));
    settings.put("bootstrap.servers", brokers);
    return settings;
  }

  /** The cause is left out, since its messages may quote secrets. */
  IOException failure(RuntimeException cause) {
    return new IOException(this + ": " + explain(cause));
  }

  String explain(Throwable failure) {
    String missing = MissingClasses.explain(failure);
    if (missing != null) {
      return missing;
    }
    Throwable cause = failure;
    while (cause.getCause() != null && !(cause instanceof ApiException)) {
      cause = cause.getCause();
    }
    if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
      return "no answer within "
          + Units.format(timeout)
          + " ("
          + file.scrub(cause).replaceFirst("\\.$", "")
          + "); check the broker, the topic and the security settings";
    }
    return cause instanceof InterruptedException ? "interrupted" : file.scrub(cause);
  }

  @Override
  public String toString() {
    return "kafka://" + brokers + "/" + name;
  }
}
