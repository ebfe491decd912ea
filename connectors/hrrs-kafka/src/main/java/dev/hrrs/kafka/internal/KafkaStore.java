package dev.hrrs.kafka.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.rules.SessionKey;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.Set;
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
    return new TopicWriter(
        Topic.of(location, settings, Topic.PARAMETERS), key == null ? null : SessionKey.parse(key));
  }

  @Override
  public NamedRecordings recordings(URI location, Map<String, String> settings) throws IOException {
    return new TopicRecordings(Topic.of(location, settings, Topic.PARAMETERS));
  }
}
