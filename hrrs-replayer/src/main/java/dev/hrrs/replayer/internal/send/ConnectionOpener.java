package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.channels.SelectionKey;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hc.core5.concurrent.BasicFuture;
import org.apache.hc.core5.concurrent.ComplexFuture;
import org.apache.hc.core5.concurrent.DefaultThreadFactory;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.concurrent.FutureContribution;
import org.apache.hc.core5.function.Callback;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequestInterceptor;
import org.apache.hc.core5.http.config.CharCodingConfig;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.nio.ClientHttp1IOEventHandler;
import org.apache.hc.core5.http.impl.nio.ClientHttp1StreamDuplexer;
import org.apache.hc.core5.http.impl.nio.ClientHttp1StreamDuplexerFactory;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.apache.hc.core5.http.nio.command.ShutdownCommand;
import org.apache.hc.core5.http.nio.ssl.TlsStrategy;
import org.apache.hc.core5.http.protocol.HttpProcessor;
import org.apache.hc.core5.http.protocol.HttpProcessorBuilder;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.http2.config.H2Config;
import org.apache.hc.core5.http2.impl.nio.ClientH2StreamMultiplexerFactory;
import org.apache.hc.core5.http2.impl.nio.ClientHttpProtocolNegotiationStarter;
import org.apache.hc.core5.http2.ssl.H2ClientTlsStrategy;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.net.NamedEndpoint;
import org.apache.hc.core5.reactor.DefaultConnectingIOReactor;
import org.apache.hc.core5.reactor.EndpointParameters;
import org.apache.hc.core5.reactor.IOEventHandlerFactory;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.reactor.IOSession;
import org.apache.hc.core5.reactor.ssl.TransportSecurityLayer;
import org.apache.hc.core5.ssl.SSLContexts;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Opens connections that add nothing of their own to a request. HttpCore's own requester will not
 * do: its bootstrap cannot choose the local address, and its constructor differs between the
 * versions that Spring Boot's lines manage.
 */
final class ConnectionOpener {
  private static final Callback<Exception> LOG_FAILURE =
      failure -> LoggerFactory.getLogger(ConnectionOpener.class).debug("I/O failure", failure);

  private final @Nullable InetSocketAddress localAddress;

  /** Cancelling does not reach the socket, so a connect must run out by itself. */
  private final Timeout connectTimeout;

  private final Handshakes handshakes;

  private final DefaultConnectingIOReactor reactor;

  ConnectionOpener(ClientSettings settings, boolean secure) {
    handshakes =
        new Handshakes(
            secure
                ? new H2ClientTlsStrategy(
                    settings.tls() == null ? SSLContexts.createSystemDefault() : settings.tls())
                : null);
    reactor =
        new DefaultConnectingIOReactor(
            protocols(handshakes),
            reactorConfig(),
            new DefaultThreadFactory("requester-dispatch", true),
            null,
            LOG_FAILURE,
            settings.own() == null ? null : new ConnectionLog(settings.own()),
            ShutdownCommand.GRACEFUL_IMMEDIATE_CALLBACK);
    connectTimeout = Timeout.of(settings.timeout().plusSeconds(1));
    localAddress =
        settings.localAddress() == null ? null : new InetSocketAddress(settings.localAddress(), 0);
  }

  private static IOReactorConfig reactorConfig() {
    return IOReactorConfig.custom()
        .setIoThreadCount(Math.max(1, Runtime.getRuntime().availableProcessors() / 2))
        .setSelectInterval(TimeValue.ofMilliseconds(200))
        .setTcpNoDelay(true)
        .build();
  }

  private static IOEventHandlerFactory protocols(TlsStrategy tls) {
    HttpProcessor processor = HttpProcessorBuilder.create().build();
    HttpRequestInterceptor toHttp2 =
        (request, entity, context) -> ((WireRequest) request).adaptToHttp2();
    Http1Config http1 =
        Http1Config.custom()
            .setMaxLineLength(65_535)
            .setMaxHeaderCount(1000)
            .setBufferSize(16 << 10)
            .setWaitForContinueTimeout(Timeout.ofMilliseconds(500))
            .build();
    // Without a charset, HttpCore writes '?' for the bytes 0x80 to 0x9F.
    CharCodingConfig octets = CharCodingConfig.custom().setCharset(ISO_8859_1).build();
    ClientHttp1StreamDuplexerFactory duplexers =
        new ClientHttp1StreamDuplexerFactory(processor, http1, octets);
    IOEventHandlerFactory negotiating =
        new ClientHttpProtocolNegotiationStarter(
            duplexers,
            new ClientH2StreamMultiplexerFactory(
                HttpProcessorBuilder.create().add(toHttp2).build(),
                null,
                H2Config.custom().setPushEnabled(false).setInitialWindowSize(1 << 20).build(),
                octets,
                null),
            HttpVersionPolicy.FORCE_HTTP_1,
            tls,
            null,
            LOG_FAILURE);
    return (session, attachment) ->
        attachment instanceof EndpointParameters endpoint
                && endpoint.getAttachment() == HttpVersionPolicy.FORCE_HTTP_1
                && endpoint.getScheme().equals("http")
            ? new PlainHttp1(duplexers.create(session))
            : negotiating.createHandler(session, attachment);
  }

  void start() {
    reactor.start();
  }

  void close() {
    reactor.close(CloseMode.IMMEDIATE);
  }

  /** The connection is closed once it has been silent for the {@code idle} time. */
  Future<AsyncClientEndpoint> connect(
      HttpHost host,
      Timeout idle,
      HttpVersionPolicy version,
      @Nullable FutureCallback<AsyncClientEndpoint> callback) {
    ComplexFuture<AsyncClientEndpoint> result = new ComplexFuture<>(callback);
    result.setDependency(
        reactor.connect(
            host,
            new InetSocketAddress(host.getAddress(), host.getPort()),
            localAddress,
            connectTimeout,
            new EndpointParameters(host, version),
            new FutureContribution<>(result) {
              @Override
              public void completed(IOSession session) {
                session.setSocketTimeout(idle);
                if (!result.completed(new SessionEndpoint(session))) {
                  session.close(CloseMode.IMMEDIATE);
                }
              }
            }));
    return result;
  }

  /**
   * A JVM's first handshake takes many times as long as the rest, and that is not the target's
   * doing.
   */
  boolean awaitHandshake() {
    try {
      handshakes.latest.get(2, TimeUnit.SECONDS);
      return true;
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException | CancellationException failed) {
      // The first request will meet the failure itself.
    }
    return false;
  }

  /**
   * HttpCore asks to hear of a writable socket even after it has written all of a request. Telling
   * it so at once saves two changes to the selector and a round through it, for each request.
   */
  private static final class PlainHttp1 extends ClientHttp1IOEventHandler {
    PlainHttp1(ClientHttp1StreamDuplexer duplexer) {
      super(duplexer);
    }

    @Override
    public void outputReady(IOSession session) throws IOException {
      super.outputReady(session);
      if (session.isOpen() && (session.getEventMask() & SelectionKey.OP_WRITE) != 0) {
        super.outputReady(session);
      }
    }
  }

  private static final class Handshakes implements TlsStrategy {
    private final @Nullable TlsStrategy tls;
    private volatile Future<?> latest = CompletableFuture.completedFuture(null);

    Handshakes(@Nullable TlsStrategy tls) {
      this.tls = tls;
    }

    @Override
    public void upgrade(
        TransportSecurityLayer session,
        NamedEndpoint endpoint,
        Object version,
        Timeout timeout,
        FutureCallback<TransportSecurityLayer> callback) {
      BasicFuture<TransportSecurityLayer> done = new BasicFuture<>(callback);
      latest = done;
      requireNonNull(tls)
          .upgrade(
              session,
              endpoint,
              version,
              timeout,
              new FutureContribution<>(done) {
                @Override
                public void completed(TransportSecurityLayer secured) {
                  done.completed(secured);
                }
              });
    }

    @Override
    @Deprecated
    public boolean upgrade(
        TransportSecurityLayer session,
        HttpHost host,
        SocketAddress local,
        SocketAddress remote,
        Object version,
        Timeout timeout) {
      upgrade(
          session,
          host,
          version,
          timeout,
          new FutureContribution<>(null) {
            @Override
            public void completed(TransportSecurityLayer secured) {}
          });
      return true;
    }
  }
}
