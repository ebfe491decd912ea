package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code control}: an address, or the keys {@code listen}, {@code token}, {@code
 * listen-cert} and {@code listen-key}.
 */
public final class ControlSettings {
  private final ListenerKeys listener;
  final @Nullable String token;

  private ControlSettings(ListenerKeys listener, @Nullable String token) {
    this.listener = listener;
    this.token = token;
  }

  static ControlSettings of(YamlValue value) throws IOException {
    ListenerKeys listener = ListenerKeys.of(value, "token");
    YamlValue given = listener.keys().get("token");
    String token = given == null ? null : given.secret().strip();
    if (token != null && token.isEmpty()) {
      throw requireNonNull(given).invalid("the token is empty");
    }
    if (token == null && listener.isBeyondLoopback()) {
      throw listener
          .listen()
          .invalid(
              "control is beyond loopback, so it needs a token: give it the keys 'listen' and"
                  + " 'token: env:NAME'");
    }
    return new ControlSettings(listener, token);
  }

  YamlValue listen() {
    return listener.listen();
  }

  ListenerKeys listener() {
    return listener;
  }
}
