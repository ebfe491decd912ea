package dev.hrrs.mqtt.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the messages of one recorded connection. Each is answered by the broker's
 * acknowledgement.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome goes to its listener.
final class PublishSession implements MessageSession {
  private final BrokerAddress broker;
  private final String prefix;
  private final Loop loop;
  private final Publisher publisher;

  /** Connecting blocks, which the loop must not. */
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(Threads.named("hrrs-mqtt-replay"));

  private @Nullable Outcome waiting;

  PublishSession(BrokerAddress broker, String prefix, Loop loop) {
    this.broker = broker;
    this.prefix = prefix;
    this.loop = loop;
    publisher = new Publisher(broker);
  }

  @Override
  public void send(HttpRequestRecord record, Outcome outcome) {
    waiting = outcome;
    if (Messages.isEndMark(record)) {
      finish(outcome, null);
      return;
    }
    thread.execute(
        () -> {
          try {
            MqttMessage message =
                MqttMessage.of(record, prefix + record.uri(), record.payload(), broker);
            boolean connects = publisher.current() == null;
            MqttWire wire = publisher.connected();
            if (connects) {
              loop.execute(
                  () -> {
                    if (outcome.equals(waiting)) {
                      outcome.connected();
                    }
                  });
            }
            wire.publish(message)
                .whenComplete(
                    (done, failure) ->
                        finish(
                            outcome,
                            failure instanceof CompletionException ? failure.getCause() : failure));
          } catch (IOException | RuntimeException failure) {
            finish(outcome, failure);
          }
        });
  }

  private void finish(Outcome outcome, @Nullable Throwable failure) {
    long now = System.nanoTime();
    loop.execute(
        () -> {
          if (!outcome.equals(waiting)) {
            return;
          }
          waiting = null;
          if (failure == null) {
            outcome.answered(Messages.NO_ANSWER, now, now);
          } else if (failure instanceof MqttWire.RefusedException) {
            outcome.answered(
                RecordedResponse.of(400, Headers.EMPTY, Payload.of(Text.cause(failure))), now, now);
          } else {
            outcome.failed(
                failure instanceof IOException known
                    ? known
                    : new IOException(Text.cause(failure), failure));
          }
        });
  }

  @Override
  public void expire() {
    Outcome late = requireNonNull(waiting);
    waiting = null;
    thread.execute(publisher::close);
    late.failed(new SocketTimeoutException("no response"));
  }

  @Override
  public void close() {
    waiting = null;
    if (!thread.isShutdown()) {
      thread.execute(publisher::close);
      thread.shutdown();
    }
  }
}
