package dev.hrrs.spring.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.ControlEndpoint;
import dev.hrrs.recorder.spi.ExchangeParts;
import dev.hrrs.recorder.spi.OutgoingCalls;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.recorder.spi.RecorderCounters;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.recorder.spi.RecordingSwitch;
import dev.hrrs.recorder.spi.RequestIds;
import dev.hrrs.recorder.spi.RequestSelection;
import dev.hrrs.streams.spi.ControlAccess;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.StubHeaders;
import java.net.InetSocketAddress;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Stands around all of WebFlux, so that it sees each request as it came and each response as it
 * left, error pages included.
 */
public final class WebFluxRecorder implements HttpHandlerDecoratorFactory {
  private final RecorderSettings settings;
  private final RecorderControl control;
  private final Recorder recorder;
  private final String endpointPath;
  private final RequestIds ids = new RequestIds();

  public WebFluxRecorder(
      RecorderSettings settings, RecorderControl control, Recorder recorder, String endpointPath) {
    this.settings = settings;
    this.control = control;
    this.recorder = recorder;
    this.endpointPath = endpointPath;
  }

  @Override
  public HttpHandler apply(HttpHandler application) {
    return (request, response) -> handle(application, request, response);
  }

  private Mono<Void> handle(
      HttpHandler application, ServerHttpRequest request, ServerHttpResponse response) {
    if (isEndpoint(request)) {
      return settings.applicationSecurity()
          ? application.handle(request, response)
          : serveEndpoint(request, response);
    }
    OutgoingCalls calls = control.calls();
    String asked =
        calls.stubs() != null && request.getMethod().equals(HttpMethod.OPTIONS)
            ? request.getHeaders().getFirst(StubHeaders.REPORT)
            : null;
    if (asked != null) {
      return send(() -> calls.report(asked), response);
    }
    CallScope scope =
        calls.isActive() ? calls.newScope(request.getHeaders().getFirst(StubHeaders.RECORD)) : null;
    ReactiveExchange exchange = begin(request, response, scope);
    Mono<Void> served =
        exchange == null ? application.handle(request, response) : exchange.serve(application);
    return scope == null
        ? served
        : served
            .doFirst(scope::workBegan)
            .doFinally(signal -> scope.workEnded())
            .contextWrite(context -> context.put(CallScope.KEY, scope));
  }

  private boolean isEndpoint(ServerHttpRequest request) {
    return request.getPath().pathWithinApplication().value().equals(endpointPath);
  }

  /**
   * The last of the filters: it notes the route, and serves the endpoint where the application
   * guards that.
   */
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    if (settings.applicationSecurity() && isEndpoint(exchange.getRequest())) {
      return serveEndpoint(exchange.getRequest(), exchange.getResponse());
    }
    return Mono.deferContextual(
        context -> {
          context
              .<ReactiveExchange>getOrEmpty(ReactiveExchange.class)
              .ifPresent(copied -> copied.nameBy(exchange.getAttributes()));
          return chain.filter(exchange);
        });
  }

  private Mono<Void> serveEndpoint(ServerHttpRequest request, ServerHttpResponse response) {
    InetSocketAddress caller = request.getRemoteAddress();
    boolean direct =
        caller != null
            && !caller.isUnresolved()
            && caller.getAddress().isLoopbackAddress()
            && SpringHeaders.of(request.getHeaders()).asList().stream()
                .noneMatch(header -> ControlAccess.showsForwarding(header.name()));
    return send(
        () ->
            ControlEndpoint.answer(
                new ControlEndpoint.Request(
                    request.getMethod().name(),
                    request.getHeaders().getFirst("Authorization"),
                    direct,
                    request.getURI().getRawQuery(),
                    request::getQueryParams),
                settings,
                control),
        response);
  }

  private static Mono<Void> send(
      Callable<ControlEndpoint.Reply> blocking, ServerHttpResponse response) {
    return Mono.fromCallable(blocking)
        .subscribeOn(Schedulers.boundedElastic())
        .flatMap(
            reply -> {
              response.setRawStatusCode(reply.status());
              reply
                  .headers()
                  .forEach(header -> response.getHeaders().add(header.name(), header.value()));
              return reply.body().isEmpty()
                  ? response.setComplete()
                  : response.writeWith(
                      Mono.just(response.bufferFactory().wrap(reply.body().getBytes(UTF_8))));
            });
  }

  /** Null unless the request is to be copied. It never throws. */
  private @Nullable ReactiveExchange begin(
      ServerHttpRequest request, ServerHttpResponse response, @Nullable CallScope scope) {
    RecordingSwitch.Recording recording = control.power().current();
    if (recording == null) {
      return null;
    }
    try {
      RequestSelection selection = settings.selection();
      if ((selection.choosesPaths()
              && !selection.admitsPath(
                  routed(request.getPath().pathWithinApplication().value()),
                  routed(request.getPath().value())))
          || !selection.admits(
              request.getMethod().name(),
              () -> request.getHeaders().getFirst("Content-Type"),
              recording.sample())) {
        control.counters().countFiltered();
        return null;
      }
      String id = ids.next();
      ExchangeParts parts = ReactiveExchange.partsOf(id, request, recorder, settings);
      if (scope != null) {
        scope.recordAs(id);
      }
      recorder.requestEntered();
      return new ReactiveExchange(parts, request, response, () -> finish(parts, recording, scope));
    } catch (RuntimeException | OutOfMemoryError failure) {
      control.counters().countLost(RecorderCounters.Loss.INTERNAL, 1, failure);
      return null;
    }
  }

  /** As handlers are matched: decoded, and without matrix parameters. */
  private static String routed(String path) {
    return Location.percentDecode(path.replaceAll(";[^/]*", ""));
  }

  private void finish(
      ExchangeParts parts, RecordingSwitch.Recording recording, @Nullable CallScope scope) {
    boolean wanted = settings.selection().keeps(parts.status(), parts.nanos());
    if (wanted && parts.ranOutOfMemory()) {
      control.counters().countLost(RecorderCounters.Loss.MEMORY, 1, null);
      parts.release();
    } else if (!wanted || !recording.takePlace()) {
      control.counters().countFiltered();
      parts.release();
    } else if (scope == null) {
      recorder.submit(parts, false);
    } else {
      scope.keep(recorder, parts, false);
    }
    if (scope != null) {
      scope.end();
    }
    recorder.requestLeft();
  }
}
