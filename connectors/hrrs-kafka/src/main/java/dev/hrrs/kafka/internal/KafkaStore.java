package dev.hrrs.kafka.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code kafka://BROKER:9092/TOPIC}. It names no class of Kafka's, so that finding it loads none.
 */
public final class KafkaStore implements RecordStore {
  /** For {@link java.util.ServiceLoader}. */
  public KafkaStore() {}

  @Override
  public String scheme() {
    return "kafka";
  }

  @Override
  public boolean isRepeatable(URI location, Map<String, String> settings) {
    TopicSelection selection = TopicSelection.of(location, settings);
    return !selection.follow() && selection.group() == null;
  }

  @Override
  public @Nullable String inputNeededBy(String setting) {
    return Set.of("recording", "offsets", "follow", "consumer-group").contains(setting)
        ? "a topic to read, as in -i kafka://broker:9092/traffic"
        : null;
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException {
    TopicSelection selection = TopicSelection.of(location, options.settings());
    return TopicReader.open(
        Topic.of(location, options.settings(), TopicSelection.PARAMETERS), selection, options);
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    String key = settings.get("session-key");
    List<String> parameters =
        Stream.concat(Topic.PARAMETERS.stream(), Stream.of("format")).toList();
    String format =
        new Location.Store(location)
            .parameters(parameters.toArray(String[]::new))
            .getOrDefault("format", "base64");
    return new TopicWriter(
        Topic.of(location, settings, parameters),
        key == null ? null : SessionKey.parse(key),
        MessageEncoding.named(format));
  }

  @Override
  public NamedRecordings recordings(URI location, Map<String, String> settings) throws IOException {
    return new TopicRecordings(Topic.of(location, settings, Topic.PARAMETERS));
  }
}
