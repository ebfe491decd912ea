package dev.hrrs.net.spi.http;

import dev.hrrs.net.internal.Connector;
import dev.hrrs.net.internal.KeepAliveLimit;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.HostAddresses;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.TargetUrl;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** A server, the way to it, and what has been learned about it. The pools of all loops share it. */
public final class Origin {

  /**
   * Hears each connection's local address, before anything is sent on it and when it has closed.
   */
  public record Observer(Consumer<InetSocketAddress> opened, Consumer<InetSocketAddress> closed) {}

  /**
   * How connections are made.
   *
   * @param tls null leaves it to the JVM's settings
   * @param via an HTTP proxy
   */
  public record Route(
      Duration connectTimeout,
      @Nullable SSLContext tls,
      @Nullable TargetUrl via,
      @Nullable InetAddress localAddress,
      @Nullable Observer observer) {}

  private final TargetUrl url;
  private final Route route;
  private final HostAddresses addresses;
  private final KeepAliveLimit keepAlive = new KeepAliveLimit();
  private volatile boolean takesHttp2;

  public Origin(TargetUrl url, Route route) {
    this(
        url,
        route,
        HostAddresses.of((route.via() == null ? url : route.via()).host(), route.localAddress()));
  }

  public Origin(TargetUrl url, Route route, HostAddresses addresses) {
    this.url = url;
    this.route = route;
    this.addresses = addresses;
    // Hoping for HTTP/2 has the first requests wait for one connection, and not open one each.
    takesHttp2 = url.isSecure();
  }

  public TargetUrl url() {
    return url;
  }

  public Route route() {
    return route;
  }

  /** Where connections go: the server, or the proxy before it. */
  public TargetUrl firstHop() {
    return route.via() == null ? url : route.via();
  }

  /**
   * Opens a connection for another protocol than HTTP. The callback must speak on it, and is never
   * called before this returns.
   */
  public void connect(Loop loop, boolean tls, Dialer.Callback callback) {
    Connector.start(this, loop, tls, callback);
  }

  /** For a client's TLS. Whether the certificate must be trusted is the context's to say. */
  public SSLEngine newEngine(@Nullable SSLContext context, boolean checksName) throws SSLException {
    try {
      SSLEngine engine =
          (context == null ? SSLContext.getDefault() : context)
              .createSSLEngine(url.host().replaceAll("[\\[\\]]", ""), url.port());
      engine.setUseClientMode(true);
      SSLParameters parameters = engine.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm(checksName ? "HTTPS" : null);
      engine.setSSLParameters(parameters);
      return engine;
    } catch (NoSuchAlgorithmException misconfigured) {
      throw new SSLException("the JVM's TLS settings are invalid", misconfigured);
    }
  }

  /** The first hop's. */
  public HostAddresses addresses() {
    return addresses;
  }

  public KeepAliveLimit keepAlive() {
    return keepAlive;
  }

  /** Whether a request that may go in any version is expected to go in HTTP/2. */
  public boolean takesHttp2() {
    return takesHttp2;
  }

  public void takesHttp2(boolean shown) {
    takesHttp2 = shown;
  }
}
