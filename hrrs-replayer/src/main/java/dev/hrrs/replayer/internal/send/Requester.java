package dev.hrrs.replayer.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.InetSocketAddress;
import java.util.concurrent.Future;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.hc.core5.function.Callback;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.config.CharCodingConfig;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.bootstrap.HttpAsyncRequester;
import org.apache.hc.core5.http.impl.nio.ClientHttp1StreamDuplexerFactory;
import org.apache.hc.core5.http.protocol.HttpProcessor;
import org.apache.hc.core5.http.protocol.HttpProcessorBuilder;
import org.apache.hc.core5.http2.HttpVersionPolicy;
import org.apache.hc.core5.http2.config.H2Config;
import org.apache.hc.core5.http2.impl.nio.ClientH2StreamMultiplexerFactory;
import org.apache.hc.core5.http2.impl.nio.ClientHttpProtocolNegotiationStarter;
import org.apache.hc.core5.pool.StrictConnPool;
import org.apache.hc.core5.reactor.IOEventHandlerFactory;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.reactor.IOSession;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * HttpCore's requester, set up to add nothing of its own to a request. It is put together by hand
 * because the bootstrap has no way to choose the local address.
 */
final class Requester extends HttpAsyncRequester {
  private static final Callback<Exception> LOG_FAILURE =
      failure -> LoggerFactory.getLogger(Requester.class).debug("I/O failure", failure);

  private final @Nullable InetSocketAddress localAddress;

  /** Cancelling a lease does not reach the socket, so a connect must run out by itself. */
  private final Timeout connectTimeout;

  Requester(ClientSettings settings) {
    // Lanes keep the limit on connections, so a lease never has to wait.
    super(
        reactorConfig(),
        protocols(),
        null,
        LOG_FAILURE,
        null,
        new StrictConnPool<>(Integer.MAX_VALUE, Integer.MAX_VALUE),
        null,
        null,
        null,
        null);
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

  private static IOEventHandlerFactory protocols() {
    HttpProcessor processor = HttpProcessorBuilder.create().build();
    Http1Config http1 =
        Http1Config.custom()
            .setMaxLineLength(65_535)
            .setMaxHeaderCount(1000)
            .setBufferSize(16 << 10)
            .setWaitForContinueTimeout(Timeout.ofMilliseconds(500))
            .build();
    // Without a charset, HttpCore writes '?' for the bytes 0x80 to 0x9F.
    CharCodingConfig octets = CharCodingConfig.custom().setCharset(ISO_8859_1).build();
    return new ClientHttpProtocolNegotiationStarter(
        new ClientHttp1StreamDuplexerFactory(processor, http1, octets),
        new ClientH2StreamMultiplexerFactory(
            processor, null, H2Config.custom().setPushEnabled(false).build(), octets, null),
        HttpVersionPolicy.FORCE_HTTP_1,
        null,
        null,
        LOG_FAILURE);
  }

  @Override
  public Future<IOSession> requestSession(
      HttpHost host, Timeout timeout, Object attachment, FutureCallback<IOSession> callback) {
    return connect(
        host,
        new InetSocketAddress(host.getAddress(), host.getPort()),
        localAddress,
        connectTimeout,
        attachment,
        callback);
  }
}
