package dev.hrrs.net.internal;

import dev.hrrs.http.spi.Http1Decoder;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http2.AbstractHttp2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.DefaultHttp2Connection;
import io.netty.handler.codec.http2.DefaultHttp2LocalFlowController;
import io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.UniformStreamByteDistributor;
import java.io.IOException;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** Netty's HTTP/2, with our limits. It tells its {@link Http2Endpoint} why things failed. */
final class Http2Codec extends Http2ConnectionHandler {

  static final int MAX_SERVER_STREAMS = 256;

  /** What a stream whose reader has paused may still be sent. */
  private static final int STREAM_WINDOW = 256 << 10;

  /** The same for a server, so that one client's streams together hold at most 32 MiB. */
  private static final int UPLOAD_WINDOW = 128 << 10;

  /**
   * A client that resets streams faster than this is cut off. A call that times out is one reset.
   */
  private static final int RESETS_PER_SECOND = 1000;

  private final Http2Endpoint endpoint;

  private Http2Codec(
      Http2ConnectionDecoder decoder,
      Http2ConnectionEncoder encoder,
      Http2Settings settings,
      Http2Endpoint endpoint) {
    super(decoder, encoder, settings, true);
    this.endpoint = endpoint;
  }

  static Http2Codec create(boolean server, Http2Endpoint endpoint) {
    return new Builder(server, endpoint).create();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
    endpoint.beginRead();
    try {
      super.channelRead(context, message);
    } finally {
      endpoint.endRead();
    }
  }

  @Override
  public void onError(ChannelHandlerContext context, boolean outbound, Throwable cause) {
    Throwable root = cause;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof IOException) {
      // The socket's. What the peer sent before it went, such as a GOAWAY, is still to be read.
      return;
    }
    if (Http2CodecUtil.getEmbeddedHttp2Exception(cause) == null) {
      context.fireExceptionCaught(cause);
    } else {
      super.onError(context, outbound, cause);
    }
  }

  @Override
  protected void onConnectionError(
      ChannelHandlerContext context,
      boolean outbound,
      Throwable cause,
      @Nullable Http2Exception known) {
    endpoint.noteFailure(invalid(cause));
    super.onConnectionError(context, outbound, cause, known);
  }

  @Override
  protected void onStreamError(
      ChannelHandlerContext context,
      boolean outbound,
      Throwable cause,
      Http2Exception.StreamException known) {
    if (!outbound) {
      endpoint.onStreamError(known.streamId(), invalid(cause));
    }
    super.onStreamError(context, outbound, cause, known);
  }

  /** Netty quotes the bytes that it could not read, and they may be anything. */
  private static ProtocolException invalid(Throwable cause) {
    return new ProtocolException(
        "it is not valid HTTP/2: "
            + String.valueOf(cause.getMessage()).replaceFirst("(?s)[.:] .*", ""));
  }

  /** Netty asks for this after an error, once its GOAWAY is written. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // It is the promise, which Netty holds.
  public void close(ChannelHandlerContext context, ChannelPromise promise) {
    context.close(promise);
  }

  private static final class Builder
      extends AbstractHttp2ConnectionHandlerBuilder<Http2Codec, Builder> {

    private final Http2Endpoint endpoint;

    Builder(boolean server, Http2Endpoint endpoint) {
      this.endpoint = endpoint;
      DefaultHttp2Connection connection = new DefaultHttp2Connection(server);
      // Streams that have paused must not use up the window of the others. Their own bounds them.
      connection
          .local()
          .flowController(
              new DefaultHttp2LocalFlowController(
                  connection, DefaultHttp2LocalFlowController.DEFAULT_WINDOW_UPDATE_RATIO, true));
      connection
          .remote()
          .flowController(
              new DefaultHttp2RemoteFlowController(
                  connection,
                  server
                      ? new UniformStreamByteDistributor(connection)
                      : new DataFrameDistributor(connection, endpoint)));
      Http2Settings settings =
          new Http2Settings()
              .initialWindowSize(server ? UPLOAD_WINDOW : STREAM_WINDOW)
              .maxHeaderListSize(Http1Decoder.MAX_HEAD_BYTES);
      connection(connection);
      frameListener(endpoint);
      initialSettings(
          server ? settings.maxConcurrentStreams(MAX_SERVER_STREAMS) : settings.pushEnabled(false));
      encoderIgnoreMaxHeaderListSize(true);
      gracefulShutdownTimeoutMillis(0);
      if (server) {
        decoderEnforceMaxRstFramesPerWindow(10 * RESETS_PER_SECOND, 10);
        encoderEnforceMaxRstFramesPerWindow(10 * RESETS_PER_SECOND, 10);
      }
    }

    Http2Codec create() {
      return build();
    }

    @Override
    protected Http2Codec build(
        Http2ConnectionDecoder decoder, Http2ConnectionEncoder encoder, Http2Settings settings) {
      return new Http2Codec(decoder, encoder, settings, endpoint);
    }
  }
}
