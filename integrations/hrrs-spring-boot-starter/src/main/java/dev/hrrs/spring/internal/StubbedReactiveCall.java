package dev.hrrs.spring.internal;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCalls;
import dev.hrrs.stub.spi.StubAnswer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferFactory;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.DefaultDataBufferFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseCookie;
import org.springframework.http.client.reactive.AbstractClientHttpRequest;
import org.springframework.http.client.reactive.ClientHttpRequest;
import org.springframework.http.client.reactive.ClientHttpResponse;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A WebClient's request that is written to memory, and answered from the stubs. */
final class StubbedReactiveCall extends AbstractClientHttpRequest {
  private final HttpMethod method;
  private final URI url;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();

  private StubbedReactiveCall(HttpMethod method, URI url) {
    this.method = method;
    this.url = url;
  }

  static Mono<ClientHttpResponse> answer(
      OutgoingCalls calls,
      @Nullable CallScope scope,
      HttpMethod method,
      URI url,
      Function<? super ClientHttpRequest, Mono<Void>> writing) {
    StubbedReactiveCall request = new StubbedReactiveCall(method, url);
    return writing
        .apply(request)
        .then(
            Mono.defer(
                () ->
                    respond(
                        calls.lookUp(
                            scope,
                            method.name(),
                            url,
                            SpringHeaders.of(request.getHeaders()),
                            request.body.toByteArray()))));
  }

  private static Mono<ClientHttpResponse> respond(StubAnswer answer) {
    IOException failure = answer.failure();
    Duration waited = answer.response().duration();
    // The timeout may have been an operator of the application's, which must get to fire again.
    if (failure instanceof SocketTimeoutException && waited != null) {
      return Mono.delay(waited.plusSeconds(1)).then(Mono.error(failure));
    }
    return failure == null ? Mono.just(new Response(answer.response())) : Mono.error(failure);
  }

  @Override
  public Mono<Void> writeWith(Publisher<? extends DataBuffer> buffers) {
    return doCommit(
        () ->
            Flux.from(buffers)
                .doOnNext(
                    buffer -> {
                      byte[] bytes = new byte[buffer.readableByteCount()];
                      buffer.read(bytes);
                      body.writeBytes(bytes);
                      DataBufferUtils.release(buffer);
                    })
                .then());
  }

  @Override
  public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> parts) {
    return writeWith(Flux.from(parts).concatMap(part -> part));
  }

  @Override
  public Mono<Void> setComplete() {
    return doCommit();
  }

  @Override
  public HttpMethod getMethod() {
    return method;
  }

  @Override
  public URI getURI() {
    return url;
  }

  @Override
  public DataBufferFactory bufferFactory() {
    return DefaultDataBufferFactory.sharedInstance;
  }

  @Override
  @SuppressWarnings("TypeParameterUnusedInFormals") // It is Spring's signature.
  public <T> T getNativeRequest() {
    throw new IllegalStateException("hrrs: a stubbed call has no native request");
  }

  @Override
  protected void applyHeaders() {}

  @Override
  protected void applyCookies() {}

  private record Response(RecordedResponse recorded) implements ClientHttpResponse {
    @Override
    public HttpStatusCode getStatusCode() {
      return HttpStatusCode.valueOf(recorded.status());
    }

    @Override
    public HttpHeaders getHeaders() {
      return SpringHeaders.toSpring(recorded.headers());
    }

    @Override
    public MultiValueMap<String, ResponseCookie> getCookies() {
      MultiValueMap<String, ResponseCookie> cookies = new LinkedMultiValueMap<>();
      recorded.headers().all("Set-Cookie").stream()
          .map(line -> line.split(";", 2)[0].split("=", 2))
          .filter(pair -> pair.length == 2)
          .forEach(
              pair ->
                  cookies.add(
                      pair[0].strip(),
                      ResponseCookie.fromClientResponse(pair[0].strip(), pair[1].strip()).build()));
      return cookies;
    }

    @Override
    public Flux<DataBuffer> getBody() {
      return recorded.payload().size() == 0
          ? Flux.empty()
          : Flux.just(DefaultDataBufferFactory.sharedInstance.wrap(recorded.payload().bytes()));
    }
  }
}
