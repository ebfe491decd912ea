package dev.hrrs.transport.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.http.Tls;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.records.spi.TextFiles;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/** {@code tcp://HOST:PORT}: reading listens, and writing connects. */
public final class TcpStore implements RecordStore {
  private static final String TOKEN_VARIABLE = "HRRS_TCP_TOKEN";
  private static final Duration FAREWELL = Duration.ofSeconds(2);

  /** For {@link java.util.ServiceLoader}. */
  public TcpStore() {}

  @Override
  public String scheme() {
    return "tcp";
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException {
    Map<String, String> given =
        new Location.Store(location).parameters("token-file", "cert", "key");
    InetSocketAddress address = TcpListener.address("tcp://", authority(location));
    String name = "tcp://" + authority(location);
    String token = token(given);
    SSLContext tls = TlsSettings.server(name, given);
    boolean open = !address.isUnresolved() && !address.getAddress().isLoopbackAddress();
    if (open
        && (tls == null || token.isEmpty())
        && !options.settings().containsKey("insecure-listen")) {
      throw new IllegalArgumentException(
          name
              + " is beyond loopback, so it needs TLS and a token: add ?cert=FILE&token-file=FILE,"
              + " or give --insecure-listen");
    }

    TcpListener listener = listen(address, "hrrs-tcp", options);
    TcpReceiver receiver = new TcpReceiver(name, token, tls, options);
    listener.start(receiver::serve);
    return receiver.queue.closing(() -> close(listener, FAREWELL, options));
  }

  public static TcpListener listen(SocketAddress address, String threads, ReadOptions options)
      throws IOException {
    String limit = options.settings().get("max-connections");
    int maxConnections =
        limit == null
            ? TcpListener.DEFAULT_MAX_CONNECTIONS
            : (int) Math.min(Integer.MAX_VALUE, Units.count(limit));
    return new TcpListener(address, new Loops(threads, Loops.defaultCount()), maxConnections);
  }

  public static void close(TcpListener listener, Duration patience, ReadOptions options) {
    try (listener) {
      listener.drain(patience);
    }
    if (listener.refused() > 0) {
      options.note("connections refused, since too many were open", listener.refused());
    }
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    Map<String, String> given =
        new Location.Store(location).parameters("token-file", "tls", "ca-cert", "timeout");
    Matcher parts = Pattern.compile("\\[?([^@]*?)]?:(\\d{1,5})").matcher(authority(location));
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
      throw new IllegalArgumentException("name the receiver as in tcp://HOST:28020");
    }
    String trusted = given.get("ca-cert");
    SSLContext tls =
        trusted != null
            ? Tls.builder().trust(Path.of(trusted)).build()
            : Units.bool(given.getOrDefault("tls", "false")) ? Tls.builder().build() : null;
    return new TcpWriter(
        new SenderThread.Destination(
            parts.group(1).isEmpty() ? "127.0.0.1" : parts.group(1),
            Integer.parseInt(parts.group(2)),
            tls,
            token(given)),
        Units.positiveDuration(given.getOrDefault("timeout", "60s")));
  }

  static String authority(URI location) {
    if (location.getPath().length() > 1) {
      throw new IllegalArgumentException(
          location.getScheme() + ":// takes an address and a port, and no path");
    }
    return requireNonNullElse(location.getAuthority(), "");
  }

  /**
   * Never from the location itself, which shows in process lists and logs. Empty if there is none.
   */
  private static String token(Map<String, String> given) throws IOException {
    String file = given.get("token-file");
    String token =
        (file == null
                ? System.getenv().getOrDefault(TOKEN_VARIABLE, "")
                : TextFiles.read(Path.of(file)))
            .strip();
    if ((file != null && token.isEmpty())
        || token.getBytes(UTF_8).length > TcpProtocol.MAX_TOKEN_BYTES) {
      throw new IOException(
          requireNonNullElse(file, TOKEN_VARIABLE)
              + ": a token must be from 1 to 1,024 bytes long");
    }
    return token;
  }
}
