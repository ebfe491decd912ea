package dev.hrrs.mqtt.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.RecordStamper;
import dev.hrrs.streams.spi.ReplyChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Takes the messages of some topics. One at QoS 1 or 2 is acknowledged only once it has been dealt
 * with, and until then the broker keeps it.
 */
final class Subscription implements MqttWire.Receiver {
  private static final long QUEUE_BYTES = 8 << 20;

  /**
   * A broker drops at QoS 0 what a client does not read, and tells nobody. So this waits no longer,
   * and then counts what it drops.
   */
  private static final Duration QOS_0_PATIENCE = Duration.ofSeconds(1);

  private final BrokerAddress broker;
  private final ReadOptions options;
  private final BrokerConnection connection;
  private final RecordQueue queue;
  private final RecordStamper stamper = new RecordStamper();
  private final String connectionId = stamper.connection(1);

  /**
   * The subscriber's own thread may be waiting for room, and would then take no acknowledgement.
   */
  private final Publisher replies;

  private volatile boolean subscribed;
  private boolean dropping;

  Subscription(BrokerAddress broker, ReadOptions options) {
    this.broker = broker;
    this.options = options;
    connection = new BrokerConnection(broker, true);
    replies = new Publisher(broker);
    queue =
        new RecordQueue(broker.name(), options, QUEUE_BYTES)
            .closing(
                () -> {
                  connection.close();
                  synchronized (replies) {
                    replies.close();
                  }
                });
  }

  RecordQueue start(String clientId, List<String> filters) throws IOException {
    int qos = broker.qos() < 0 ? 1 : broker.qos();
    String step = "";
    try {
      MqttWire connected = connection.connect(clientId, qos > 0, this);

      for (String filter : filters) {
        step = Text.quote(filter) + ": ";
        BrokerConnection.await(connected.subscribe(filter, qos), Duration.ofSeconds(15));
      }
      subscribed = true;
      return queue;
    } catch (IOException failure) {
      queue.close();
      throw new IOException(broker + ": " + step + Text.cause(failure), failure);
    }
  }

  @Override
  public void onMessage(MqttMessage message, Runnable acknowledgement) {
    boolean kept = message.qos() > 0;
    if (!kept) {
      acknowledgement.run();
    }
    if (message.payload().size() > options.maxPayloadBytes()) {
      queue.add(
          new Skip(
              broker + ", " + Text.quote(message.topic()),
              Skip.TOO_LARGE,
              "a message of " + message.payload().size() + " bytes is over --max-payload-size"),
          kept ? acknowledgement::run : null);
      return;
    }
    HttpRequestRecord.Builder record = message.into(stamper.next()).connection(connectionId);
    String responseTopic =
        options.settings().containsKey(ReplyChannel.WANTED)
            ? message.properties().first(MqttMessage.RESPONSE_TOPIC)
            : null;
    if (responseTopic != null) {
      record.receipt(
          Receipt.of(new Reply(message, responseTopic, kept ? acknowledgement : () -> {})));
    } else if (kept) {
      record.receipt(Receipt.of(acknowledgement::run));
    }
    // Until the subscriptions are confirmed, nobody reads the queue, and the confirmations must get
    // through.
    if (subscribed) {
      awaitRoom(kept);
    }
    if (kept || !subscribed) {
      queue.add(record.build(), null);
    } else {
      dropping = queue.offer(record.build()) == RecordQueue.Offer.DROPPED;
    }
  }

  /** On the I/O thread, so that the broker has to wait too. */
  private void awaitRoom(boolean kept) {
    try {
      while (!queue.hasRoom() && (kept || !dropping)) {
        if (!queue.awaitRoom(QOS_0_PATIENCE) && !kept) {
          return;
        }
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** To the response topic of an MQTT 5 request. */
  private final class Reply implements ReplyChannel {
    private final MqttMessage request;
    private final String topic;
    private final Runnable acknowledgement;

    Reply(MqttMessage request, String topic, Runnable acknowledgement) {
      this.request = request;
      this.topic = topic;
      this.acknowledgement = acknowledgement;
    }

    @Override
    public CompletableFuture<?> reply(HttpRequestRecord record, OutgoingBody bodies)
        throws RecordRejectedException {
      String correlation = request.properties().first(MqttMessage.CORRELATION_DATA);
      MqttMessage answer =
          new MqttMessage(
              topic,
              bodies.of(record),
              request.qos(),
              false,
              correlation == null
                  ? Headers.EMPTY
                  : Headers.of(MqttMessage.CORRELATION_DATA, correlation));
      synchronized (replies) {
        try {
          return replies.connected().publish(answer);
        } catch (IOException away) {
          return CompletableFuture.failedFuture(away);
        }
      }
    }

    @Override
    public boolean keepsRecord() {
      return request.qos() > 0;
    }

    @Override
    public void acknowledge() {
      acknowledgement.run();
    }
  }
}
