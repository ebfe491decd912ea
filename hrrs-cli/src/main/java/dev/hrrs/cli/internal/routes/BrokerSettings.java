package dev.hrrs.cli.internal.routes;

import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.streams.spi.EmbeddedBroker;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The value of {@code mqtt-broker}. */
public final class BrokerSettings {
  private final YamlValue listen;
  private final EmbeddedBroker broker;
  private final EmbeddedBroker.Setup setup;

  private BrokerSettings(YamlValue listen, EmbeddedBroker broker, EmbeddedBroker.Setup setup) {
    this.listen = listen;
    this.broker = broker;
    this.setup = setup;
  }

  static BrokerSettings of(YamlValue value) throws IOException {
    EmbeddedBroker broker =
        ServiceLoader.load(EmbeddedBroker.class)
            .findFirst()
            .orElseThrow(
                () -> value.invalid("the broker needs dev.hrrs:hrrs-mqtt on the class path"));
    ListenerKeys listener =
        ListenerKeys.of(value, "users", "data", "max-payload-size", "insecure-listen");
    YamlValue named = listener.keys().get("users");
    YamlValue data = listener.keys().get("data");
    YamlValue limit = listener.keys().get("max-payload-size");
    YamlValue insecure = listener.keys().get("insecure-listen");
    List<EmbeddedBroker.User> users = new ArrayList<>();
    for (YamlValue user : named == null ? List.<YamlValue>of() : named.entries().values()) {
      users.add(userOf(user, broker));
    }
    if (named != null && users.isEmpty()) {
      throw named.invalid("users names nobody; without the key, anyone may connect");
    }
    if (listener.address().getPort() == 0) {
      throw listener.listen().invalid("the broker needs a port above 0");
    }
    if (listener.isBeyondLoopback()
        && (users.isEmpty() || listener.tls() == null)
        && (insecure == null || !insecure.as(Units::bool))) {
      throw listener
          .listen()
          .invalid(
              "the broker is beyond loopback, so it needs 'listen-cert' and 'users', or else"
                  + " 'insecure-listen: true'");
    }
    return new BrokerSettings(
        listener.listen(),
        broker,
        new EmbeddedBroker.Setup(
            listener.address(),
            listener.tls(),
            users,
            data == null ? null : data.path(),
            limit == null ? 1 << 20 : (int) Math.min(255 << 20, limit.as(Units::size))));
  }

  /** A user with no list may do anything. One with either may do only what is listed. */
  private static EmbeddedBroker.User userOf(YamlValue user, EmbeddedBroker broker)
      throws IOException {
    Map<String, YamlValue> keys =
        user.isMapping()
            ? user.entries("password", "publish", "subscribe")
            : Map.of("password", user);
    YamlValue password = keys.get("password");
    if (password == null) {
      throw user.invalid("the user " + Text.quote(user.key()) + " needs a password");
    }
    List<String> unlisted = keys.size() == 1 ? List.of("#") : List.of();
    return new EmbeddedBroker.User(
        user.key(),
        password.secret(),
        filtersOf(keys.get("publish"), unlisted, broker),
        filtersOf(keys.get("subscribe"), unlisted, broker));
  }

  private static List<String> filtersOf(
      @Nullable YamlValue list, List<String> unlisted, EmbeddedBroker broker) {
    return list == null
        ? unlisted
        : list.items().stream()
            .map(
                item ->
                    item.as(
                        filter -> {
                          broker.checkFilter(filter);
                          return filter;
                        }))
            .toList();
  }

  YamlValue listen() {
    return listen;
  }

  public Closeable start() throws IOException {
    Closeable running = broker.start(setup, notice -> Console.warn("mqtt-broker: " + notice));
    Console.warn("mqtt-broker: listening on port " + setup.address().getPort());
    return running;
  }
}
