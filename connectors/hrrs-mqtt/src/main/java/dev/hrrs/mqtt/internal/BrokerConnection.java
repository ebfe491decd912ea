package dev.hrrs.mqtt.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientBuilder;
import com.hivemq.client.mqtt.MqttVersion;
import com.hivemq.client.mqtt.exceptions.ConnectionFailedException;
import com.hivemq.client.mqtt.lifecycle.MqttClientDisconnectedContext;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5SubAckException;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckReasonCode;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Backoff;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.Units;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.reactivex.schedulers.Schedulers;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client that has connected, in the newest version that its broker speaks. It has an I/O thread
 * of its own.
 */
final class BrokerConnection implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerConnection.class);
  private static final Duration CONNECT_PATIENCE = Duration.ofSeconds(15);

  private final BrokerAddress broker;
  private final boolean reconnects;
  private final Backoff backoff = Backoff.brief();
  private @Nullable MqttWire wire;
  private volatile boolean established;
  private volatile boolean up;
  private volatile boolean closed;
  private long upNanos;

  /**
   * A subscriber's client connects again by itself, and so keeps track of the messages that are
   * under way.
   */
  BrokerConnection(BrokerAddress broker, boolean reconnects) {
    this.broker = broker;
    this.reconnects = reconnects;
  }

  /** Throws a {@link Retries.TransientException} unless the broker has refused. */
  MqttWire connect(String clientId, boolean keepsSession, MqttWire.@Nullable Receiver receiver)
      throws IOException {
    try {
      return connect(
          requireNonNullElse(broker.version(), MqttVersion.MQTT_5_0),
          clientId,
          keepsSession,
          receiver);
    } catch (IOException failure) {
      // An older broker refuses the version, answers in a way that 5 cannot read, or just closes.
      if (broker.version() != null
          || failure.getCause() instanceof ConnectionFailedException
          || (failure.getCause() instanceof Mqtt5ConnAckException refused
              && refused.getMqttMessage().getReasonCode()
                  != Mqtt5ConnAckReasonCode.UNSUPPORTED_PROTOCOL_VERSION
              && refused.getMqttMessage().getReasonCode()
                  != Mqtt5ConnAckReasonCode.UNSPECIFIED_ERROR)) {
        throw failure;
      }
      return connect(MqttVersion.MQTT_3_1_1, clientId, keepsSession, receiver);
    }
  }

  private MqttWire connect(
      MqttVersion version,
      String clientId,
      boolean keepsSession,
      MqttWire.@Nullable Receiver receiver)
      throws IOException {
    Executor ownThread =
        task -> {
          Thread thread = new FastThreadLocalThread(task, "hrrs-mqtt-" + broker.port());
          thread.setDaemon(true);
          thread.start();
        };
    MqttClientBuilder builder =
        MqttClient.builder()
            .identifier(clientId)
            .serverHost(broker.host())
            .serverPort(broker.port())
            .sslConfig(broker.sslConfig())
            .executorConfig()
            .nettyExecutor(ownThread)
            .nettyThreads(1)
            .applicationScheduler(Schedulers.from(Runnable::run))
            .applyExecutorConfig()
            .addConnectedListener(context -> onConnected())
            .addDisconnectedListener(this::onDisconnected);
    MqttWire made =
        version == MqttVersion.MQTT_5_0
            ? new Mqtt5Wire(builder.useMqttVersion5(), broker)
            : new Mqtt3Wire(builder.useMqttVersion3(), broker);
    if (receiver != null) {
      made.receive(receiver);
    }
    wire = made;
    await(made.connect(keepsSession), CONNECT_PATIENCE);
    return made;
  }

  private void onConnected() {
    if (established) {
      LOG.warn("{}: connected again", broker);
    }
    established = true;
    up = true;
    upNanos = System.nanoTime();
    if (closed) {
      CompletableFuture<?> unused = disconnect();
    }
  }

  private void onDisconnected(MqttClientDisconnectedContext context) {
    boolean wasUp = up;
    up = false;
    if (reconnects && established && !closed) {
      if (wasUp) {
        LOG.warn("{}: {}; connecting again", broker, Text.printable(describe(context.getCause())));
        // Two clients with one id push each other out, and should not do so at full speed.
        if (System.nanoTime() - upNanos > TimeUnit.SECONDS.toNanos(5)) {
          backoff.reset();
        }
      }
      context
          .getReconnector()
          .reconnect(true)
          .delay(backoff.next().toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  boolean isUp() {
    return up;
  }

  static void await(CompletableFuture<?> result, Duration patience) throws IOException {
    try {
      result.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException failed) {
      Throwable cause = requireNonNull(failed.getCause());
      throw cause instanceof MqttWire.RefusedException refused
          ? refused
          : isFinal(cause)
              ? new IOException(describe(cause), cause)
              : new Retries.TransientException(describe(cause), cause);
    } catch (TimeoutException silent) {
      throw new Retries.TransientException(
          "the broker did not answer for " + Units.format(patience), silent);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the broker");
    }
  }

  private static boolean isFinal(Throwable cause) {
    return cause instanceof Mqtt3SubAckException
        || cause instanceof Mqtt5SubAckException
        || cause.getCause() instanceof SSLHandshakeException
        || ((cause instanceof Mqtt3ConnAckException || cause instanceof Mqtt5ConnAckException)
            && !describe(cause).matches(".*(UNAVAILABLE|BUSY|EXCEEDED).*"));
  }

  private static String describe(Throwable cause) {
    if (cause instanceof Mqtt3ConnAckException refused) {
      return "the broker refuses the connection: " + refused.getMqttMessage().getReturnCode();
    }
    if (cause instanceof Mqtt5ConnAckException refused) {
      return "the broker refuses the connection: " + refused.getMqttMessage().getReasonCode();
    }
    if (cause instanceof Mqtt3SubAckException || cause instanceof Mqtt5SubAckException) {
      return "the broker refuses the subscription";
    }
    return Text.cause(
        cause instanceof ConnectionFailedException && cause.getCause() != null
            ? cause.getCause()
            : cause);
  }

  private CompletableFuture<?> disconnect() {
    return wire == null ? CompletableFuture.completedFuture(true) : wire.disconnect();
  }

  @Override
  public void close() {
    closed = true;
    try {
      await(disconnect(), Duration.ofSeconds(2));
    } catch (IOException wasNotConnected) {
      LOG.debug("{}: not connected at the end", broker, wasNotConnected);
    }
  }
}
