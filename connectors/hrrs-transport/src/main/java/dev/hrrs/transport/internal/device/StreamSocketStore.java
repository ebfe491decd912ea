package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.UnixSockets;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.TwoStepStore;
import dev.hrrs.transport.internal.TcpStore;
import java.io.IOException;
import java.net.URI;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javax.net.ssl.SSLContext;

/** {@code raw-tcp://HOST:PORT} and {@code unix:///PATH}: reading listens, and writing connects. */
public final class StreamSocketStore {
  private StreamSocketStore() {}

  /** Over TCP. */
  public static final class Tcp extends TwoStepStore {
    /** For {@link java.util.ServiceLoader}. */
    public Tcp() {
      super("raw-tcp");
    }

    @Override
    protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
        throws IOException {
      return listener(
          new StoreAddress(location, options.settings(), List.of("cert", "key")), options);
    }

    static Opening<HttpRequestRecordReader> listener(StoreAddress address, ReadOptions options)
        throws IOException {
      address.requireNoPath();
      address.port(-1);
      SSLContext tls = TlsSettings.server(address.name(), address.settings());
      Function<StreamCutter.Listener, StreamCutter> cutters = StreamCutter.factory(options);
      return () -> {
        PeerInput input = new PeerInput(address.name(), options);
        return input.serve(
            TcpStore.listen(address.socket(), "hrrs-raw", options),
            connection -> {
              if (tls != null) {
                connection.acceptTls(tls);
              }
              return new StreamPeer(input, connection, "tcp", cutters);
            },
            () -> {});
      };
    }

    @Override
    protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
        throws IOException {
      StoreAddress address = new StoreAddress(location, settings, StoreAddress.TLS, "tls");
      Link.Dialing dialing = dialing(address);
      return () -> new LinkWriter(address.name(), dialing, settings);
    }

    static Link.Dialing dialing(StoreAddress address) throws IOException {
      address.requireNoPath();
      SSLContext tls = TlsSettings.clientIfAsked(address.settings());
      Origin origin =
          new Origin(
              new TargetUrl("raw-tcp", address.host(), address.port(-1), "", null),
              LoopCalls.route(tls));
      return loop -> StreamLink.dial(callback -> origin.connect(loop, tls != null, callback));
    }
  }

  /** Over a UNIX socket. */
  public static final class Unix extends TwoStepStore {
    /** For {@link java.util.ServiceLoader}. */
    public Unix() {
      super("unix");
    }

    private static Path pathOf(URI location) {
      new Location.Store(location).parameters();
      if (location.getAuthority() != null || location.getPath().length() < 2) {
        throw new IllegalArgumentException(
            "name a UNIX socket by its whole path, as in unix:///run/scanner.sock");
      }
      return Path.of(location.getPath());
    }

    @Override
    protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
      Path socket = pathOf(location);
      Function<StreamCutter.Listener, StreamCutter> cutters = StreamCutter.factory(options);
      return () -> {
        UnixSockets.removeStale(socket);
        PeerInput input = new PeerInput("unix://" + socket, options);
        return input.serve(
            TcpStore.listen(UnixDomainSocketAddress.of(socket), "hrrs-unix", options),
            connection -> new StreamPeer(input, connection, "unix", cutters),
            () -> Files.deleteIfExists(socket));
      };
    }

    @Override
    protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings) {
      Path socket = pathOf(location);
      return () ->
          new LinkWriter(
              "unix://" + socket,
              loop -> StreamLink.dial(callback -> UnixSockets.connect(loop, socket, callback)),
              settings);
    }
  }
}
