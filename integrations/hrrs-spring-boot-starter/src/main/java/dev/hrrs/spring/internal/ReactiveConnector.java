package dev.hrrs.spring.internal;

import static java.util.Objects.requireNonNullElseGet;

import dev.hrrs.recorder.spi.BodyCopy;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.ExchangeParts;
import dev.hrrs.recorder.spi.OutgoingCall;
import dev.hrrs.recorder.spi.OutgoingCalls;
import java.lang.ref.Reference;
import java.net.URI;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpMethod;
import org.springframework.http.client.reactive.ClientHttpConnector;
import org.springframework.http.client.reactive.ClientHttpRequest;
import org.springframework.http.client.reactive.ClientHttpRequestDecorator;
import org.springframework.http.client.reactive.ClientHttpResponse;
import org.springframework.http.client.reactive.ClientHttpResponseDecorator;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Stands under a WebClient, and copies its calls or has the stubs answer them. */
record ReactiveConnector(ClientHttpConnector connector, OutgoingClients clients)
    implements ClientHttpConnector {
  static Object webClientBuilder(Object builder, OutgoingClients clients) {
    return new ClientBuilders<>(
            WebClient.Builder.class,
            WebClient.class,
            given ->
                clients
                    .orUnchanged(
                        () -> {
                          if (PrivateMembers.field(given, "exchangeFunction") != null) {
                            throw new IllegalStateException(
                                "a WebClient has an exchange function of its own");
                          }
                          ClientHttpConnector own =
                              (ClientHttpConnector)
                                  requireNonNullElseGet(
                                      PrivateMembers.field(given, "connector"),
                                      () -> PrivateMembers.call(given, "initConnector"));
                          return given
                              .clone()
                              .clientConnector(
                                  own instanceof ReactiveConnector
                                      ? own
                                      : new ReactiveConnector(own, clients));
                        },
                        () -> given)
                    .build())
        .wrap(builder);
  }

  @Override
  public Mono<ClientHttpResponse> connect(
      HttpMethod method, URI url, Function<? super ClientHttpRequest, Mono<Void>> writing) {
    return Mono.deferContextual(
        context -> {
          CallScope scope =
              context.<CallScope>getOrEmpty(CallScope.KEY).orElse(CallScope.current());
          OutgoingCalls calls = clients.callsFor(scope);
          if (calls.isStubbed(url)) {
            return StubbedReactiveCall.answer(calls, scope, method, url, writing);
          }
          OutgoingCall call = calls.begin(scope, method.name(), url);
          return call == null
              ? connector.connect(method, url, writing)
              : record(call, method, url, writing);
        });
  }

  private Mono<ClientHttpResponse> record(
      OutgoingCall call,
      HttpMethod method,
      URI url,
      Function<? super ClientHttpRequest, Mono<Void>> writing) {
    ExchangeParts parts = call.parts();
    return connector
        .connect(method, url, request -> writing.apply(new CopiedCall(request, call)))
        .<ClientHttpResponse>map(
            response -> {
              parts.response(
                  response.getStatusCode().value(), SpringHeaders.of(response.getHeaders()));
              ClientHttpResponse copied =
                  new ClientHttpResponseDecorator(response) {
                    @Override
                    public Flux<DataBuffer> getBody() {
                      // The lambda keeps this response reachable for as long as its body is read.
                      return Flux.from(
                              BufferCopies.tee(
                                  super.getBody(),
                                  parts.responseBody(),
                                  () -> {
                                    parts.responseEnded();
                                    call.end();
                                  }))
                          .doOnError(call::fail)
                          .doOnCancel(
                              () -> {
                                try {
                                  call.end();
                                } finally {
                                  Reference.reachabilityFence(this);
                                }
                              });
                    }
                  };
              call.endWhenUnreachable(copied);
              return copied;
            })
        .doOnError(call::fail)
        // An application's timeout cancels the call.
        .doOnCancel(
            () -> {
              if (parts.status() == 0) {
                call.fail(new TimeoutException());
              }
            });
  }

  private static final class CopiedCall extends ClientHttpRequestDecorator {
    private final OutgoingCall call;

    CopiedCall(ClientHttpRequest request, OutgoingCall call) {
      super(request);
      this.call = call;
    }

    private BodyCopy begin() {
      call.sent(SpringHeaders.of(getHeaders()));
      call.parts().requestBody().restart();
      return call.parts().requestBody();
    }

    @Override
    public Mono<Void> writeWith(Publisher<? extends DataBuffer> body) {
      return super.writeWith(BufferCopies.tee(body, begin(), call.parts()::requestEnded));
    }

    @Override
    public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> body) {
      return super.writeAndFlushWith(
          BufferCopies.teeFlushed(body, begin(), call.parts()::requestEnded));
    }

    @Override
    public Mono<Void> setComplete() {
      begin();
      return super.setComplete();
    }
  }
}
