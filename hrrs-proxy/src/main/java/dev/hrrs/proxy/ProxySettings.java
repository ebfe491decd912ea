package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.replayer.HttpVersions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What every kind of proxy needs. Immutable. */
public final class ProxySettings {
  private final String target;

  // Set only on a copy that nobody has seen yet.
  private InetSocketAddress listen = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private @Nullable SSLContext serverTls;
  private @Nullable SSLContext clientTls;
  private @Nullable String via;
  private Framing framing = Framing.DEFAULT;
  private HttpVersions httpVersions = HttpVersions.NEGOTIATE;
  private int maxConnections = TcpListener.DEFAULT_MAX_CONNECTIONS;
  private Duration timeout = Duration.ofSeconds(60);
  private int maxPayloadBytes = ReadOptions.DEFAULTS.maxPayloadBytes();
  private String denialPage =
      "<!DOCTYPE html><title>Request denied</title><h1>Request denied</h1><p>The answer to this"
          + " request could not be verified.\n";
  private Consumer<HttpRequestRecord> recorder = record -> {};

  private BiPredicate<String, String> copied = (method, uri) -> true;

  private ProxySettings(String target) {
    this.target = target;
  }

  /**
   * Clients get this URL's answers. It listens in plain text on a free loopback port, and records
   * nothing.
   */
  public static ProxySettings to(String target) {
    return new ProxySettings(target);
  }

  private ProxySettings with(Consumer<ProxySettings> change) {
    ProxySettings copy = new ProxySettings(target);
    copy.listen = listen;
    copy.serverTls = serverTls;
    copy.clientTls = clientTls;
    copy.via = via;
    copy.framing = framing;
    copy.httpVersions = httpVersions;
    copy.maxConnections = maxConnections;
    copy.timeout = timeout;
    copy.maxPayloadBytes = maxPayloadBytes;
    copy.denialPage = denialPage;
    copy.recorder = recorder;
    copy.copied = copied;
    change.accept(copy);
    return copy;
  }

  public ProxySettings withListen(InetSocketAddress address) {
    return with(copy -> copy.listen = address);
  }

  /** Null listens in plain text. */
  public ProxySettings withServerTls(@Nullable SSLContext tls) {
    return with(copy -> copy.serverTls = tls);
  }

  /** Null leaves it to the JVM's settings. */
  public ProxySettings withClientTls(@Nullable SSLContext tls) {
    return with(copy -> copy.clientTls = tls);
  }

  /** Reaches the instances through the HTTP proxy at {@code http://[user:password@]host:port}. */
  public ProxySettings withVia(String proxyUrl) {
    TargetUrl.parseProxy(proxyUrl);
    return with(copy -> copy.via = proxyUrl);
  }

  /** Where the messages to a {@code raw-tcp://} target end; {@code idle:50ms} by default. */
  public ProxySettings withFraming(String text) {
    Framing parsed = Framing.parse(text);
    return with(copy -> copy.framing = parsed);
  }

  /** What is spoken to the instances. By default it follows the client. */
  public ProxySettings withHttpVersions(HttpVersions versions) {
    return with(copy -> copy.httpVersions = versions);
  }

  /** Clients past this many are disconnected at once, and counted; 16,000 by default. */
  public ProxySettings withMaxConnections(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("max-connections must be above 0, not " + count);
    }
    return with(copy -> copy.maxConnections = count);
  }

  /** How long the target may be silent; 60 seconds by default. */
  public ProxySettings withTimeout(Duration silence) {
    if (silence.isZero() || silence.isNegative()) {
      throw new IllegalArgumentException("timeout must be longer than 0");
    }
    return with(copy -> copy.timeout = silence);
  }

  /** The most that is kept of a body; 10 MiB by default. */
  public ProxySettings withMaxPayloadBytes(long bytes) {
    return with(
        copy ->
            copy.maxPayloadBytes =
                ReadOptions.DEFAULTS.withMaxPayloadBytes(bytes).maxPayloadBytes());
  }

  /** The HTML that a refused client gets. */
  public ProxySettings withDenialPage(String html) {
    return with(copy -> copy.denialPage = html);
  }

  /** It gets each exchange, on an I/O thread, and must not block. */
  public ProxySettings withRecorder(Consumer<HttpRequestRecord> listener) {
    return with(copy -> copy.recorder = listener);
  }

  /** Which requests the other instances get, by method and by path with query; all by default. */
  public ProxySettings withCopied(BiPredicate<String, String> selection) {
    return with(copy -> copy.copied = selection);
  }

  BiPredicate<String, String> copied() {
    return copied;
  }

  Framing framing() {
    return framing;
  }

  String target() {
    return target;
  }

  InetSocketAddress listen() {
    return listen;
  }

  @Nullable SSLContext serverTls() {
    return serverTls;
  }

  @Nullable SSLContext clientTls() {
    return clientTls;
  }

  @Nullable String via() {
    return via;
  }

  HttpVersions httpVersions() {
    return httpVersions;
  }

  int maxConnections() {
    return maxConnections;
  }

  Duration timeout() {
    return timeout;
  }

  int maxPayloadBytes() {
    return maxPayloadBytes;
  }

  String denialPage() {
    return denialPage;
  }

  Consumer<HttpRequestRecord> recorder() {
    return recorder;
  }
}
