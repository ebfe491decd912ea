package dev.hrrs.mqtt.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuth;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import java.util.concurrent.CompletableFuture;

/** MQTT 3.1.1, which has no properties, and no way to refuse a message. */
final class Mqtt3Wire implements MqttWire {
  private final Mqtt3AsyncClient client;

  Mqtt3Wire(Mqtt3ClientBuilder builder, BrokerAddress broker) {
    String user = broker.user();
    String password = broker.password();
    client =
        (user == null
                ? builder
                : builder.simpleAuth(
                    password == null
                        ? Mqtt3SimpleAuth.builder().username(user).build()
                        : Mqtt3SimpleAuth.builder()
                            .username(user)
                            .password(password.getBytes(UTF_8))
                            .build()))
            .buildAsync();
  }

  @Override
  public CompletableFuture<?> connect(boolean keepsSession) {
    return client.connectWith().cleanSession(!keepsSession).keepAlive(KEEP_ALIVE_SECONDS).send();
  }

  @Override
  public void receive(Receiver receiver) {
    client.publishes(
        MqttGlobalPublishFilter.ALL,
        publish ->
            receiver.onMessage(
                new MqttMessage(
                    publish.getTopic().toString(),
                    Payload.adopt(publish.getPayloadAsBytes()),
                    publish.getQos().getCode(),
                    publish.isRetain(),
                    Headers.EMPTY),
                publish::acknowledge),
        true);
  }

  @Override
  public CompletableFuture<?> subscribe(String filter, int qos) {
    return client.subscribeWith().topicFilter(filter).qos(MqttMessage.level(qos)).send();
  }

  @Override
  public CompletableFuture<?> publish(MqttMessage message) {
    return client
        .publishWith()
        .topic(message.topic())
        .payload(message.payload().asByteBuffer())
        .qos(MqttMessage.level(message.qos()))
        .retain(message.retain())
        .send();
  }

  @Override
  public CompletableFuture<?> disconnect() {
    return client.disconnect();
  }
}
