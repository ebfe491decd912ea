package dev.hrrs.mqtt.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.EmbeddedBroker;
import dev.hrrs.streams.spi.LruMap;
import io.moquette.broker.security.IAuthenticator;
import io.moquette.broker.security.IAuthorizatorPolicy;
import io.moquette.broker.subscriptions.Topic;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Who may connect to the embedded broker, and publish or subscribe to what. */
final class AccessList implements IAuthenticator, IAuthorizatorPolicy {
  private static final int MAX_REMEMBERED = 100_000;

  private final Map<String, EmbeddedBroker.User> users;
  private final Consumer<String> notices;

  /**
   * A client id leads to a session and its messages, so it stays with the user who had it first.
   */
  private final Map<String, String> owners =
      Collections.synchronizedMap(new LruMap<>(MAX_REMEMBERED));

  private final Map<String, Boolean> told = Collections.synchronizedMap(new LruMap<>(1000));

  AccessList(List<EmbeddedBroker.User> users, Consumer<String> notices) {
    this.users = users.stream().collect(Collectors.toMap(EmbeddedBroker.User::name, user -> user));
    this.notices = notices;
  }

  @Override
  public boolean checkValid(String clientId, String name, byte @Nullable [] password) {
    if (users.isEmpty()) {
      return true;
    }
    EmbeddedBroker.User user = users.get(name);
    if (user == null
        || password == null
        || !MessageDigest.isEqual(password, user.password().getBytes(UTF_8))) {
      return refuse(user == null ? "an unknown user" : "a wrong password of " + Text.quote(name));
    }
    return name.equals(owners.computeIfAbsent(clientId, unused -> name))
        || refuse(
            Text.quote(name)
                + " the client id "
                + Text.quote(clientId)
                + ", which is another user's");
  }

  @Override
  public boolean canWrite(Topic topic, @Nullable String name, String clientId) {
    return allows(name, EmbeddedBroker.User::publish, "publishing to", topic.toString());
  }

  boolean mayLeaveWill(@Nullable String name, String topic) {
    return allows(name, EmbeddedBroker.User::publish, "a will on", topic);
  }

  /** Moquette asks with the filter that is subscribed to. */
  @Override
  public boolean canRead(Topic filter, @Nullable String name, String clientId) {
    return allows(name, EmbeddedBroker.User::subscribe, "subscribing to", filter.toString());
  }

  private boolean allows(
      @Nullable String name,
      Function<EmbeddedBroker.User, List<String>> list,
      String act,
      String topic) {
    EmbeddedBroker.User user = name == null ? null : users.get(name);
    return users.isEmpty()
        || (user != null && list.apply(user).stream().anyMatch(granted -> covers(granted, topic)))
        || refuse(Text.quote(String.valueOf(name)) + " " + act + " " + Text.quote(topic));
  }

  /** Whether every topic that {@code asked} matches is matched by {@code granted}. */
  static boolean covers(String granted, String asked) {
    String[] allowed = granted.split("/", -1);
    String[] wanted = asked.split("/", -1);
    for (int i = 0; i < allowed.length; i++) {
      if (allowed[i].equals("#")) {
        return true;
      }
      if (i == wanted.length
          || wanted[i].equals("#")
          || !(allowed[i].equals("+") || allowed[i].equals(wanted[i]))) {
        return false;
      }
    }
    return allowed.length == wanted.length;
  }

  boolean refuse(String what) {
    if (told.put(what, true) == null) {
      notices.accept("refused " + what);
    }
    return false;
  }
}
