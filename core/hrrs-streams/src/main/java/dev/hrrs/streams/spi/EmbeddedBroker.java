package dev.hrrs.streams.spi;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** An MQTT broker in this process. It is found through {@link ServiceLoader}, since it is large. */
public interface EmbeddedBroker {
  /** Who may connect, and the topic filters that they may use. */
  record User(String name, String password, List<String> publish, List<String> subscribe) {
    @Override
    public String toString() {
      return name;
    }
  }

  /**
   * How it runs.
   *
   * @param users with none, anyone may do anything
   * @param data the directory of sessions and retained messages; null keeps them in memory
   */
  record Setup(
      InetSocketAddress address,
      @Nullable SSLContext tls,
      List<User> users,
      @Nullable Path data,
      int maxMessageBytes) {}

  /** Throws an IllegalArgumentException if this is no topic filter. */
  void checkFilter(String filter);

  /** {@code notices} hears of what it refuses or drops. */
  Closeable start(Setup setup, Consumer<String> notices) throws IOException;
}
