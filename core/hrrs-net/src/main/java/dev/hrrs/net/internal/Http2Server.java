package dev.hrrs.net.internal;

import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.HttpServer;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Stream;
import java.io.IOException;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** The server's end of an HTTP/2 connection. */
final class Http2Server extends Http2Endpoint {

  private final HttpServer.Handler handler;

  Http2Server(Connection connection, HttpServer.Handler handler) {
    super(connection, true, HttpServer.IDLE_NANOS);
    this.handler = handler;
    deadline.in(HttpServer.IDLE_NANOS);
    start();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails shows as an event.
  void onNewStream(Http2Stream stream, Http2Headers fields, boolean ends) {
    MessageHead head;
    try {
      head = Http2Fields.request(Http2Fields.read(fields));
    } catch (ProtocolException invalid) {
      handler.onMalformed(invalid);
      codec.resetStream(
          context(), stream.id(), Http2Error.PROTOCOL_ERROR.code(), context().newPromise());
      return;
    }
    Http2Exchange exchange = new Http2Exchange(this, stream);
    bind(stream, exchange);
    exchange.listen(handler.onStream(exchange, head));
    exchange.onRequest(head, ends);
  }

  @Override
  void onStreamError(int id, ProtocolException cause) {
    Http2Stream stream = streams.stream(id);
    // One past the limit of streams is refused, and its client sends it again.
    if (stream == null
        ? id > streams.remote().lastStreamCreated() && streams.remote().canOpenStream()
        : exchangeOf(stream) == null && !stream.isResetSent()) {
      handler.onMalformed(cause);
    }
    super.onStreamError(id, cause);
  }

  @Override
  Http2Headers fieldsOf(MessageHead head) {
    return Http2Fields.ofResponse(head);
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    super.onClosed(cause);
    handler.onClosed();
  }
}
