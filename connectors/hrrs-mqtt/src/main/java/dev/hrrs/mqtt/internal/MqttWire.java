package dev.hrrs.mqtt.internal;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** The client of one version. The library has types of its own for each. */
interface MqttWire {
  int KEEP_ALIVE_SECONDS = 30;

  /** Takes a message on the client's I/O thread. */
  interface Receiver {
    void onMessage(MqttMessage message, Runnable acknowledgement);
  }

  /** The broker refuses, and would do so again. */
  final class RefusedException extends IOException {
    RefusedException(String message) {
      super(message);
    }
  }

  /** With {@code keepsSession}, the broker holds messages while this client is away. */
  CompletableFuture<?> connect(boolean keepsSession);

  /** Comes before {@link #connect}, since a session's messages arrive at once. */
  void receive(Receiver receiver);

  CompletableFuture<?> subscribe(String filter, int qos);

  /** Completes once the broker has acknowledged the message, or at QoS 0 once it is out. */
  CompletableFuture<?> publish(MqttMessage message);

  CompletableFuture<?> disconnect();
}
