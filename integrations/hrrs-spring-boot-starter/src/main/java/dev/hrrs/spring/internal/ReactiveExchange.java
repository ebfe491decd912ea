package dev.hrrs.spring.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.recorder.spi.BodyCopy;
import dev.hrrs.recorder.spi.ExchangeParts;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderSettings;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One request of WebFlux that is being copied. */
final class ReactiveExchange {
  private static final String ROUTE_ATTRIBUTE =
      "org.springframework.web.reactive.HandlerMapping.bestMatchingPattern";

  private final ExchangeParts parts;
  private final ServerHttpRequest request;
  private final ServerHttpResponse response;
  private final Runnable onFinish;
  private volatile Map<String, Object> attributes = Map.of();
  private volatile boolean hasBody;

  ReactiveExchange(
      ExchangeParts parts,
      ServerHttpRequest request,
      ServerHttpResponse response,
      Runnable onFinish) {
    this.parts = parts;
    this.request = request;
    this.response = response;
    this.onFinish = onFinish;
  }

  static ExchangeParts partsOf(
      String id, ServerHttpRequest request, Recorder recorder, RecorderSettings settings) {
    URI url = request.getURI();
    String target =
        url.getRawQuery() == null ? url.getRawPath() : url.getRawPath() + "?" + url.getRawQuery();
    InetSocketAddress client = request.getRemoteAddress();
    Headers headers = SpringHeaders.of(request.getHeaders());
    ExchangeParts parts =
        new ExchangeParts(
            HttpRequestRecord.builder()
                .id(id)
                .method(request.getMethod().name())
                .uri(target)
                .group(HttpSyntax.defaultGroup(target))
                .scheme(url.getScheme())
                .client(
                    client == null
                        ? null
                        : client.isUnresolved()
                            ? client.getHostString()
                            : HttpSyntax.address(client.getAddress()))
                // Reactor Netty numbers a connection's requests after a dash.
                .connection(
                    request.getId().indexOf('-') < 0
                        ? null
                        : request.getId().substring(0, request.getId().lastIndexOf('-'))),
            recorder.memory(),
            settings);
    parts.requestHeaders(headers);
    return parts;
  }

  /** The handler's route will be among these. */
  void nameBy(Map<String, Object> ofExchange) {
    attributes = ofExchange;
  }

  Mono<Void> serve(HttpHandler application) {
    ServerHttpRequest copiedRequest =
        new ServerHttpRequestDecorator(request) {
          @Override
          public Flux<DataBuffer> getBody() {
            return Flux.from(
                BufferCopies.tee(
                    super.getBody(),
                    parts.requestBody(),
                    () -> {
                      parts.requestEnded();
                      parts.requestBody().seal();
                    }));
          }
        };
    return Mono.defer(
            () ->
                application.handle(
                    copiedRequest,
                    response instanceof ZeroCopyHttpOutputMessage
                        ? new FileResponse()
                        : new CopiedResponse()))
        .doOnSuccess(done -> finish(true))
        .doOnError(failure -> finish(false))
        .doOnCancel(() -> finish(false))
        .contextWrite(context -> context.put(ReactiveExchange.class, this));
  }

  private void finish(boolean whole) {
    HttpStatusCode status = response.getStatusCode();
    if (whole && !hasBody) {
      parts.responseEnded();
    }
    if (whole || response.isCommitted()) {
      parts.response(
          hasSwitched() ? 101 : status == null ? 200 : status.value(),
          SpringHeaders.of(response.getHeaders()));
    }
    String route = Objects.toString(attributes.get(ROUTE_ATTRIBUTE), "/**");
    // The handler of static resources claims every path that nothing else did.
    if (!route.equals("/**")) {
      parts.group(route);
    }
    if (parts.finish()) {
      onFinish.run();
    }
  }

  /**
   * Reactor Netty answers a WebSocket's handshake behind the response's back, which goes on saying
   * 200.
   */
  private boolean hasSwitched() {
    if (hasBody || request.getHeaders().getUpgrade() == null) {
      return false;
    }
    try {
      Object own = ServerHttpResponseDecorator.getNativeResponse(response);
      return Boolean.TRUE.equals(PrivateMembers.call(own, "isWebsocket"));
    } catch (RuntimeException anotherServer) {
      return false;
    }
  }

  private class CopiedResponse extends ServerHttpResponseDecorator {
    CopiedResponse() {
      super(response);
    }

    /** An error page takes the place of a body that failed before it was committed. */
    BodyCopy begin() {
      hasBody = true;
      if (!isCommitted()) {
        parts.responseBody().restart();
      }
      return parts.responseBody();
    }

    @Override
    public Mono<Void> writeWith(Publisher<? extends DataBuffer> body) {
      return super.writeWith(BufferCopies.tee(body, begin(), parts::responseEnded));
    }

    @Override
    public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> body) {
      return super.writeAndFlushWith(BufferCopies.teeFlushed(body, begin(), parts::responseEnded));
    }
  }

  /** A file that the kernel sends is counted, and not copied. */
  private final class FileResponse extends CopiedResponse implements ZeroCopyHttpOutputMessage {
    @Override
    public Mono<Void> writeWith(Path file, long position, long count) {
      begin().pass(count);
      return ((ZeroCopyHttpOutputMessage) response)
          .writeWith(file, position, count)
          .doOnSuccess(sent -> parts.responseEnded());
    }
  }
}
