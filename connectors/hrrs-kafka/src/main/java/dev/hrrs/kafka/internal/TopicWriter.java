package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.ConfirmedWrites;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Writes each record as one message, or as GoReplay's two. A message's time is when it was written,
 * and not the record's: retention goes by it, and would delete an old recording within minutes of
 * its being copied in.
 */
final class TopicWriter implements HttpRequestRecordWriter {
  private static final int MAX_KEY_BYTES = 128;

  /**
   * Where every try fails at once, as with a wrong password, no more producers than one in this
   * time are made.
   */
  private static final Duration RECONNECT_PAUSE = Duration.ofSeconds(5);

  private final Topic topic;
  private final @Nullable SessionKey sessionKey;
  private final MessageEncoding encoding;
  private final ConfirmedWrites acknowledgements;
  private final int wantedBatchBytes;
  private final boolean compresses;
  private final AtomicLong acknowledged = new AtomicLong();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
  private @Nullable KafkaProducer<byte[], byte[]> producer;
  private long sent;
  private int largestAccepted;
  private int largestUnawaited;
  private long madeNanos;
  private @Nullable String lastFailure;

  /**
   * Only checks the settings. A cluster that is down must not keep an application from starting.
   */
  TopicWriter(Topic topic, @Nullable SessionKey sessionKey, MessageEncoding encoding)
      throws IOException {
    this.encoding = encoding;
    this.topic = topic;
    this.sessionKey = sessionKey;
    acknowledgements = new ConfirmedWrites(topic.toString());
    try {
      ProducerConfig settings = new ProducerConfig(topic.producerSettings());
      compresses = !"none".equals(settings.getString("compression.type"));
      wantedBatchBytes = settings.getInt("batch.size");
    } catch (KafkaException invalid) {
      throw topic.failure(invalid);
    }
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    byte[] key = key(record);
    List<byte[]> values = encoding.of(record);
    int size = 0;
    for (byte[] value : values) {
      size = Math.max(size, key.length + value.length);
    }
    if (producer == null
        && lastFailure != null
        && System.nanoTime() - madeNanos
            < Math.min(RECONNECT_PAUSE.toNanos(), topic.timeout.toNanos())) {
      throw acknowledgements.lost(lastFailure, 1, null);
    }
    sent++;
    try {
      if (producer == null) {
        madeNanos = System.nanoTime();
        int batchBytes = Math.min(wantedBatchBytes, TopicPreparation.batchLimit(topic));
        // The broker's limit is on compressed bytes, so a size that passed once proves nothing.
        largestUnawaited = compresses ? batchBytes : Integer.MAX_VALUE;
        producer = topic.producer(batchBytes);
      }
      if (size <= largestAccepted) {
        AtomicInteger open = new AtomicInteger(values.size());
        for (byte[] value : values) {
          Future<RecordMetadata> unused =
              producer.send(
                  new ProducerRecord<>(topic.name, key, value),
                  (where, failed) -> {
                    if (failed != null || open.decrementAndGet() == 0) {
                      completed(failed);
                    }
                  });
        }
      } else {
        // Waiting for each record that is the largest so far lets a refusal name its own record.
        for (byte[] value : values) {
          Topic.await(producer.send(new ProducerRecord<>(topic.name, key, value)));
        }
        acknowledged.incrementAndGet();
        largestAccepted = Math.min(size, largestUnawaited);
      }
    } catch (RecordTooLargeException | RecordBatchTooLargeException tooLarge) {
      sent--;
      throw new RecordRejectedException(
          topic
              + " refuses its "
              + size
              + " bytes; raise "
              + topic.sizeLimits()
              + ", or lower max-payload-size");
    } catch (KafkaException failed) {
      completed(failed);
    }
    if (failure.get() != null) {
      flush();
    }
  }

  private byte[] key(HttpRequestRecord record) {
    // A WebSocket's messages have no cookie, and must still follow their upgrade.

    String connection =
        sessionKey != null || record.client() == null ? Messages.connectionKey(record) : null;
    String session = connection != null || sessionKey == null ? connection : sessionKey.of(record);
    byte[] key =
        (session != null ? session : requireNonNullElse(record.client(), record.id()))
            .getBytes(UTF_8);
    return key.length <= MAX_KEY_BYTES
        ? key
        : UUID.nameUUIDFromBytes(key).toString().getBytes(UTF_8);
  }

  private void completed(@Nullable Exception failed) {
    if (failed == null) {
      acknowledged.incrementAndGet();
    } else {
      failure.compareAndSet(null, failed);
    }
  }

  @Override
  public void flush() throws IOException {
    try {
      // One flush does not wait for the parts of a batch that the broker made it split.
      while (producer != null && failure.get() == null && acknowledged.get() < sent) {
        producer.flush();
      }
    } catch (KafkaException failed) {
      completed(failed);
    }
    Exception failed = failure.get();
    if (failed != null) {
      // The next write starts afresh, which also gets over errors that are fatal to a producer.
      abort();
      failure.set(null);
      largestAccepted = 0;
    }
    long confirmed = acknowledged.getAndSet(0);
    long lost = sent - confirmed;
    sent = 0;
    acknowledgements.add(confirmed);
    if (failed != null) {
      lastFailure = topic.explain(failed);
      throw acknowledgements.lost(lastFailure, lost, null);
    }
  }

  @Override
  public void close() throws IOException {
    flush();
    abort();
  }

  @Override
  public void abort() {
    KafkaProducer<byte[], byte[]> ending = producer;
    producer = null;
    if (ending != null) {
      Topic.close(() -> ending.close(Duration.ZERO));
    }
  }
}
