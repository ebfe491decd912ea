package dev.hrrs.mqtt.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.exceptions.MqttEncodeException;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5ClientBuilder;
import com.hivemq.client.mqtt.mqtt5.Mqtt5ClientConnectionConfig;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserProperties;
import com.hivemq.client.mqtt.mqtt5.datatypes.Mqtt5UserPropertiesBuilder;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubRecException;
import com.hivemq.client.mqtt.mqtt5.message.auth.Mqtt5SimpleAuth;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PayloadFormatIndicator;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishBuilder;
import com.hivemq.client.mqtt.mqtt5.message.subscribe.Mqtt5RetainHandling;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** MQTT 5. */
final class Mqtt5Wire implements MqttWire {
  private static final long SESSION_SECONDS = TimeUnit.DAYS.toSeconds(7);

  private final Mqtt5AsyncClient client;

  Mqtt5Wire(Mqtt5ClientBuilder builder, BrokerAddress broker) {
    String user = broker.user();
    String password = broker.password();
    client =
        (user == null
                ? builder
                : builder.simpleAuth(
                    password == null
                        ? Mqtt5SimpleAuth.builder().username(user).build()
                        : Mqtt5SimpleAuth.builder()
                            .username(user)
                            .password(password.getBytes(UTF_8))
                            .build()))
            .buildAsync();
  }

  /**
   * It states no receive maximum. Mosquitto 2.0 overruns any, and the library would then
   * disconnect; a full queue holds the broker back instead.
   */
  @Override
  public CompletableFuture<?> connect(boolean keepsSession) {
    return client
        .connectWith()
        .cleanStart(!keepsSession)
        .sessionExpiryInterval(keepsSession ? SESSION_SECONDS : 0)
        .keepAlive(KEEP_ALIVE_SECONDS)
        .send();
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
                    propertiesOf(publish)),
                publish::acknowledge),
        true);
  }

  private static Headers propertiesOf(Mqtt5Publish publish) {
    List<Header> all = new ArrayList<>(0);
    publish
        .getContentType()
        .ifPresent(type -> all.add(new Header(MqttMessage.CONTENT_TYPE, type.toString())));
    publish
        .getResponseTopic()
        .ifPresent(topic -> all.add(new Header(MqttMessage.RESPONSE_TOPIC, topic.toString())));
    publish
        .getCorrelationData()
        .ifPresent(
            data ->
                all.add(
                    new Header(
                        MqttMessage.CORRELATION_DATA,
                        ISO_8859_1.decode(Base64.getEncoder().encode(data)).toString())));
    publish
        .getMessageExpiryInterval()
        .ifPresent(seconds -> all.add(new Header(MqttMessage.EXPIRY, Long.toString(seconds))));
    publish
        .getPayloadFormatIndicator()
        .ifPresent(
            format -> all.add(new Header(MqttMessage.FORMAT, Integer.toString(format.getCode()))));
    publish
        .getUserProperties()
        .asList()
        .forEach(
            own ->
                all.add(
                    new Header(
                        MqttMessage.USER + URLEncoder.encode(own.getName().toString(), UTF_8),
                        own.getValue().toString())));
    return all.isEmpty() ? Headers.EMPTY : Headers.of(all);
  }

  /** A header that stands for no property is left out. */
  static Mqtt5Publish publishOf(MqttMessage message) {
    Mqtt5PublishBuilder.Complete publish =
        Mqtt5Publish.builder()
            .topic(message.topic())
            .payload(message.payload().asByteBuffer())
            .qos(MqttMessage.level(message.qos()))
            .retain(message.retain());
    Mqtt5UserPropertiesBuilder own = Mqtt5UserProperties.builder();
    for (Header header : message.properties()) {
      String value = header.value();
      if (header.is(MqttMessage.CONTENT_TYPE)) {
        publish = publish.contentType(value);
      } else if (header.is(MqttMessage.RESPONSE_TOPIC)) {
        publish = publish.responseTopic(value);
      } else if (header.is(MqttMessage.CORRELATION_DATA)) {
        publish = publish.correlationData(Base64.getDecoder().decode(value));
      } else if (header.is(MqttMessage.EXPIRY)) {
        publish = publish.messageExpiryInterval(Long.parseLong(value));
      } else if (header.is(MqttMessage.FORMAT)) {
        publish =
            publish.payloadFormatIndicator(
                Mqtt5PayloadFormatIndicator.fromCode(Integer.parseInt(value)));
      } else if (header
          .name()
          .regionMatches(true, 0, MqttMessage.USER, 0, MqttMessage.USER.length())) {
        own =
            own.add(
                URLDecoder.decode(header.name().substring(MqttMessage.USER.length()), UTF_8),
                value);
      }
    }
    return publish.userProperties(own.build()).build();
  }

  /** A session that goes on has had the retained messages. */
  @Override
  public CompletableFuture<?> subscribe(String filter, int qos) {
    return client
        .subscribeWith()
        .topicFilter(filter)
        .qos(MqttMessage.level(qos))
        .retainAsPublished(true)
        .retainHandling(Mqtt5RetainHandling.SEND_IF_SUBSCRIPTION_DOES_NOT_EXIST)
        .send();
  }

  @Override
  public CompletableFuture<?> publish(MqttMessage message) {
    // A broker disconnects at such a message, and would each time that it was sent again.
    Mqtt5ClientConnectionConfig.RestrictionsForClient limits =
        client
            .getConfig()
            .getConnectionConfig()
            .map(Mqtt5ClientConnectionConfig::getRestrictionsForClient)
            .orElse(null);
    if (limits != null
        && (message.qos() > limits.getMaximumQos().getCode()
            || (message.retain() && !limits.isRetainAvailable()))) {
      return CompletableFuture.failedFuture(
          new RefusedException(
              message.qos() > limits.getMaximumQos().getCode()
                  ? "it takes no QoS " + message.qos() + "; give --qos"
                  : "it takes no retained message; add ?retain=false"));
    }
    return client
        .publish(publishOf(message))
        .handle((result, thrown) -> thrown != null ? thrown : result.getError().orElse(null))
        .thenCompose(
            failure ->
                failure == null
                    ? CompletableFuture.completedFuture(true)
                    : CompletableFuture.failedFuture(classified(failure)));
  }

  private static Throwable classified(Throwable failure) {
    if (failure instanceof Mqtt5PubAckException refused) {
      return new RefusedException(refused.getMqttMessage().getReasonCode().toString());
    }
    if (failure instanceof Mqtt5PubRecException refused) {
      return new RefusedException(refused.getMqttMessage().getReasonCode().toString());
    }
    return failure instanceof MqttEncodeException
        ? new RefusedException(Text.cause(failure))
        : failure;
  }

  @Override
  public CompletableFuture<?> disconnect() {
    return client.disconnect();
  }
}
