package dev.hrrs.mqtt.internal;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Publishes each record. At QoS 1 or 2 it is written once the broker has acknowledged it, and is
 * sent again if the connection broke before that.
 */
final class TopicWriter extends StoreBatchWriter<MqttMessage> {
  /** Past this many, the library would block without a time limit. */
  private static final int MAX_IN_FLIGHT = 64;

  private final BrokerAddress broker;
  private final @Nullable String topic;
  private final List<MqttTopicFilter> subscribed;
  private final OutgoingBody bodies;
  private final Duration patience;
  private final Publisher publisher;

  /**
   * With no {@code topic}, each record needs its own. {@code subscribed} is what the same run reads
   * from this broker.
   */
  TopicWriter(
      BrokerAddress broker,
      @Nullable String topic,
      List<String> subscribed,
      Map<String, String> settings) {
    super(broker.name(), StoreAddress.patience(settings));
    this.broker = broker;
    this.topic = topic;
    this.subscribed = subscribed.stream().map(MqttTopicFilter::of).toList();
    bodies = new OutgoingBody(settings);
    patience = StoreAddress.patience(settings);
    publisher = new Publisher(broker);
  }

  @Override
  public boolean isPrompt() {
    return true;
  }

  @Override
  protected MqttMessage encode(HttpRequestRecord record) throws RecordRejectedException {
    String chosen = topic != null ? topic : Messages.topicOf(record);
    if (chosen == null || OutgoingBody.isNoMessage(record)) {
      throw new RecordRejectedException(
          chosen == null
              ? "it has no topic; give --topic, or set record.topic in a script"
              : "it is the end of a connection, and no message");
    }
    MqttMessage message = MqttMessage.of(record, chosen, bodies.of(record), broker);
    if (subscribed.stream().anyMatch(filter -> filter.matches(MqttTopic.of(chosen)))) {
      throw new RecordRejectedException(
          "its topic "
              + Text.quote(chosen)
              + " is also subscribed to, so it would go round for ever");
    }
    return message;
  }

  @Override
  protected void send(List<Item<MqttMessage>> items) throws IOException {
    MqttWire wire = publisher.connected();
    List<CompletableFuture<?>> outcomes = new ArrayList<>();
    try {
      for (int settled = 0; settled < items.size(); settled++) {
        while (outcomes.size() < Math.min(items.size(), settled + MAX_IN_FLIGHT)) {
          outcomes.add(wire.publish(items.get(outcomes.size()).value()));
        }
        try {
          BrokerConnection.await(outcomes.get(settled), patience);
          items.get(settled).acknowledge();
        } catch (MqttWire.RefusedException refused) {
          items.get(settled).refuse(Text.cause(refused));
        }
      }
    } catch (IOException broken) {
      publisher.close();
      throw broken;
    }
  }

  @Override
  protected void disconnect() {
    publisher.close();
  }
}
