package dev.hrrs.mqtt.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.datatypes.MqttTopic;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Units;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A message in either version. In a record, all but its topic and payload are headers.
 *
 * @param properties those of MQTT 5
 */
record MqttMessage(String topic, Payload payload, int qos, boolean retain, Headers properties) {
  static final String CONTENT_TYPE = "Content-Type";
  static final String RESPONSE_TOPIC = "Response-Topic";

  /** In Base64. */
  static final String CORRELATION_DATA = "Correlation-Data";

  static final String EXPIRY = "Message-Expiry-Interval";
  static final String FORMAT = "Payload-Format-Indicator";

  /**
   * Before the name of a user property, which is percent-encoded where a header's name needs that.
   */
  static final String USER = "User-Property-";

  private static final String QOS = "QoS";
  private static final String RETAIN = "Retain";
  private static final List<Headers> PLAIN =
      IntStream.range(0, 3).mapToObj(level -> Headers.of(QOS, Integer.toString(level))).toList();

  HttpRequestRecord.Builder into(HttpRequestRecord.Builder record) {
    Headers headers = retain ? PLAIN.get(qos).plus(RETAIN, "true") : PLAIN.get(qos);
    if (!properties.isEmpty()) {
      headers =
          Headers.of(
              Stream.concat(headers.asList().stream(), properties.asList().stream()).toList());
    }
    return record
        .scheme("mqtt")
        .method("PUBLISH")
        .uri(topic)
        .group(topic)
        .headers(headers)
        .payload(payload);
  }

  /** The record's own QoS and retain count where the address sets none. */
  static MqttMessage of(HttpRequestRecord record, String topic, Payload body, BrokerAddress broker)
      throws RecordRejectedException {
    Headers own = record.kind() == RecordKind.MQTT ? record.headers() : Headers.EMPTY;
    try {
      MqttTopic.of(topic);
      MqttMessage message =
          new MqttMessage(
              topic,
              body,
              broker.qos() >= 0 ? broker.qos() : qosOf(requireNonNullElse(own.first(QOS), "1")),
              broker.retain() != null
                  ? broker.retain()
                  : Units.bool(requireNonNullElse(own.first(RETAIN), "false")),
              own);
      if (!own.without(QOS).without(RETAIN).isEmpty()) {
        Mqtt5Wire.publishOf(message);
      }
      return message;
    } catch (IllegalArgumentException invalid) {
      throw new RecordRejectedException("it is no valid MQTT message: " + Text.cause(invalid));
    }
  }

  static int qosOf(String text) {
    if (!text.strip().matches("[012]")) {
      throw new IllegalArgumentException("the QoS " + Text.quote(text) + " is not 0, 1 or 2");
    }
    return Integer.parseInt(text.strip());
  }

  static MqttQos level(int qos) {
    return requireNonNull(MqttQos.fromCode(qos));
  }
}
