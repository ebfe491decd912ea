package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * What every kind of proxy needs.
 *
 * @param target the URL of the instance whose answers clients get
 * @param serverTls null to listen in plain text
 * @param clientTls null for the JVM's settings
 * @param timeout how long the target may be silent
 * @param maxPayloadBytes the most that is kept of a body
 * @param denialPage the HTML that a refused client gets
 * @param recorder gets each exchange, on its connection's thread, and must not block
 */
public record ProxySettings(
    InetSocketAddress listen,
    String target,
    @Nullable SSLContext serverTls,
    @Nullable SSLContext clientTls,
    Duration timeout,
    int maxPayloadBytes,
    String denialPage,
    Consumer<HttpRequestRecord> recorder) {
  public static final String DENIAL_PAGE =
      "<!DOCTYPE html><title>Request denied</title><h1>Request denied</h1><p>The answer to this"
          + " request could not be verified.\n";

  /** Listens on a free loopback port, and records nothing. */
  public static ProxySettings to(String target) {
    return new ProxySettings(
        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
        target,
        null,
        null,
        Duration.ofSeconds(60),
        10 << 20,
        DENIAL_PAGE,
        record -> {});
  }

  public ProxySettings withRecorder(Consumer<HttpRequestRecord> other) {
    return new ProxySettings(
        listen, target, serverTls, clientTls, timeout, maxPayloadBytes, denialPage, other);
  }
}
