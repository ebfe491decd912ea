package dev.hrrs.net.spi.http;

import dev.hrrs.net.internal.KeepAliveLimit;
import dev.hrrs.net.spi.HostAddresses;
import dev.hrrs.net.spi.TargetUrl;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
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
