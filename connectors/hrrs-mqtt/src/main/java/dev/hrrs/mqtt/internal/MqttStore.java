package dev.hrrs.mqtt.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** {@code mqtt://HOST:PORT} and {@code mqtts://}: reading subscribes, and writing publishes. */
public abstract class MqttStore extends TwoStepStore {
  /** Without TLS. */
  public static final class Plain extends MqttStore {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super("mqtt");
    }
  }

  /** With TLS. */
  public static final class Secure extends MqttStore {
    /** For {@link java.util.ServiceLoader}. */
    public Secure() {
      super("mqtts");
    }
  }

  private MqttStore(String scheme) {
    super(scheme);
  }

  @Override
  public boolean returnsWhatIsWritten() {
    return false;
  }

  private StoreAddress addressOf(URI location, Map<String, String> settings) {
    return new StoreAddress(
        location,
        settings,
        BrokerAddress.PARAMETERS,
        (isSecure() ? StoreAddress.TLS : List.<String>of()).toArray(String[]::new));
  }

  private boolean isSecure() {
    return scheme().equals("mqtts");
  }

  /** The location's path, or else the flags. */
  private static List<String> topicsOf(StoreAddress address) {
    return !address.path().isEmpty()
        ? List.of(address.path())
        : address.value("topic", "", text -> text).lines().toList();
  }

  static void checkFilter(String filter) {
    try {
      MqttTopicFilter.of(filter);
    } catch (IllegalArgumentException invalid) {
      throw new IllegalArgumentException(
          Text.quote(filter)
              + " is not a topic filter; + stands for one whole level, and # for all the last ones",
          invalid);
    }
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
      throws IOException {
    StoreAddress address = addressOf(location, options.settings());
    BrokerAddress broker = BrokerAddress.of(address, isSecure(), null);
    List<String> filters = topicsOf(address);
    if (filters.isEmpty()) {
      throw address.invalid("name what to subscribe to with --topic, such as --topic 'sensors/#'");
    }
    filters.forEach(MqttStore::checkFilter);
    return () -> new Subscription(broker, options).start(clientId(address, filters), filters);
  }

  /**
   * The same for the same job on the same machine, so that a restart finds its session. Every
   * broker takes 23 letters and digits.
   */
  private static String clientId(StoreAddress address, List<String> filters) {
    String job =
        requireNonNullElse(address.text("route"), address.value("outputs", "", text -> text));
    return address.value(
        "client-id",
        "hrrs"
            + UUID.nameUUIDFromBytes((hostName() + "\n" + job + "\n" + filters).getBytes(UTF_8))
                .toString()
                .replace("-", "")
                .substring(0, 19),
        text -> text);
  }

  private static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException unlisted) {
      // The message starts with the name.
      return Text.cause(unlisted).split(":", 2)[0];
    }
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    List<StoreAddress> inputs =
        settings
            .getOrDefault("inputs", "")
            .lines()
            .filter(input -> input.matches("(?i)mqtts?://.*"))
            .map(input -> addressOf(((Location.Store) Location.parse(input)).uri(), settings))
            .toList();
    Map<String, String> own = new HashMap<>(settings);
    if (inputs.stream().anyMatch(input -> input.path().isEmpty())) {
      // The flag is then the input's.
      own.remove("topic");
    }
    StoreAddress address = addressOf(location, own);
    BrokerAddress broker = BrokerAddress.of(address, isSecure(), null);
    List<String> topics = topicsOf(address);
    if (topics.size() > 1 || topics.stream().anyMatch(topic -> topic.matches("(?s).*[+#].*"))) {
      throw address.invalid("an output takes one --topic, with no + or # in it");
    }
    List<String> subscribed =
        inputs.stream()
            .filter(input -> endpointOf(input).equals(endpointOf(address)))
            .flatMap(input -> topicsOf(input).stream())
            .toList();
    return () ->
        new TopicWriter(broker, topics.isEmpty() ? null : topics.get(0), subscribed, settings);
  }

  private static String endpointOf(StoreAddress address) {
    return address.host().replace("localhost", "127.0.0.1")
        + ":"
        + address.port(address.name().startsWith("mqtts") ? 8883 : 1883);
  }
}
