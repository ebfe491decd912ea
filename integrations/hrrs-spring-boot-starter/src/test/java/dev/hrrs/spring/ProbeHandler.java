package dev.hrrs.spring;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.springframework.core.ResolvableType;
import org.springframework.core.codec.StringDecoder;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.codec.multipart.Part;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.reactive.socket.server.upgrade.ReactorNettyRequestUpgradeStrategy;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Uses WebFlux in every way that the path names, and answers with what it saw. */
final class ProbeHandler implements WebFilter {
  final BlockingQueue<String> brokenReads = new LinkedBlockingQueue<>();
  static final Semaphore BROKEN_BEGUN = new Semaphore(0);
  final Semaphore nextEvent = new Semaphore(0);

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    String path = exchange.getRequest().getPath().value();
    Mono<?> early =
        exchange.getRequest().getHeaders().getFirst("X-Parse-Early") == null
            ? Mono.empty()
            : exchange.getFormData().then(exchange.getMultipartData());
    return early.then(
        Mono.defer(
            () ->
                path.startsWith("/in/")
                    ? read(path.substring(4), exchange)
                        .defaultIfEmpty("")
                        .flatMap(
                            seen ->
                                write(
                                    exchange.getResponse(),
                                    exchange.getRequest().getMethod()
                                        + " "
                                        + exchange.getRequest().getHeaders().getOrEmpty("X-Twice")
                                        + " "
                                        + seen))
                    : respond(path, exchange)));
  }

  private Mono<String> read(String way, ServerWebExchange exchange) {
    ServerHttpRequest request = exchange.getRequest();
    return switch (way) {
      case "stream" ->
          request
              .getBody()
              .map(buffer -> HexFormat.of().formatHex(drain(buffer).getBytes(ISO_8859_1)))
              .collect(Collectors.joining());
      case "bytes" -> joined(request.getBody());
      case "lines" ->
          StringDecoder.allMimeTypes()
              .decode(request.getBody(), ResolvableType.NONE, null, null)
              .collectList()
              .map(Object::toString);
      case "reader" ->
          StringDecoder.allMimeTypes()
              .decodeToMono(
                  request.getBody(),
                  ResolvableType.NONE,
                  request.getHeaders().getContentType(),
                  null);
      case "both" ->
          joined(request.getBody())
              .flatMap(
                  first ->
                      joined(request.getBody())
                          .onErrorReturn(" refused")
                          .defaultIfEmpty("")
                          .map(first::concat));
      case "form" ->
          exchange
              .getMultipartData()
              .then(exchange.getFormData())
              .map(form -> request.getQueryParams() + " " + new TreeMap<>(form));
      case "parts" ->
          exchange
              .getMultipartData()
              .flatMapIterable(parts -> new TreeMap<>(parts.toSingleValueMap()).values())
              .concatMap(ProbeHandler::readAndDelete)
              .collect(Collectors.joining());
      case "broken" ->
          joined(request.getBody().doOnNext(buffer -> BROKEN_BEGUN.release()))
              .doFinally(signal -> brokenReads.add(signal.name()));
      default -> Mono.empty();
    };
  }

  private static Mono<String> readAndDelete(Part part) {
    return joined(part.content())
        .flatMap(content -> part.delete().thenReturn(part.name() + content));
  }

  private Mono<Void> respond(String path, ServerWebExchange exchange) {
    ServerHttpResponse response = exchange.getResponse();
    String query = exchange.getRequest().getURI().getQuery();
    return switch (path) {
      case "/async" ->
          response.writeWith(
              exchange
                  .getRequest()
                  .getBody()
                  .map(ProbeHandler::drain)
                  .publishOn(Schedulers.parallel())
                  .map(text -> buffer(response, text)));
      case "/async-twice" ->
          joined(exchange.getRequest().getBody())
              .delayElement(Duration.ofMillis(1))
              .publishOn(Schedulers.boundedElastic())
              .flatMap(text -> write(response, text));
      case "/async-timeout-answered" ->
          Mono.<String>never()
              .timeout(Duration.ofMillis(50), Mono.just("late"))
              .flatMap(text -> write(response, text));
      case "/writer" -> {
        response.getHeaders().set("Content-Type", "text/plain;charset=" + query);
        response.getHeaders().addAll("X-Twice", List.of("1", "2"));
        yield response.writeWith(
            Flux.just("Zoë", "\ud83d\udc35")
                .map(text -> response.bufferFactory().wrap(text.getBytes(Charset.forName(query)))));
      }
      case "/reset" ->
          response
              .writeWith(Flux.error(new IllegalStateException("planned")))
              .onErrorResume(failure -> write(response, "kept"));
      case "/empty" -> response.setComplete();
      case "/large" -> write(response, "0123456789".repeat(30_000));
      case "/redirect" -> {
        response.setRawStatusCode(302);
        response.getHeaders().set("Location", "/elsewhere");
        yield response.setComplete();
      }
      case "/error" ->
          Mono.error(new ResponseStatusException(HttpStatusCode.valueOf(Integer.parseInt(query))));
      case "/throw-paged" -> throw new UnsupportedOperationException("planned");
      case "/throw-late" ->
          write(response, "ok").then(Mono.error(new IllegalStateException("planned")));
      case "/events" -> {
        response.getHeaders().setContentType(MediaType.TEXT_EVENT_STREAM);
        yield response.writeAndFlushWith(
            Flux.just("data: 1\n\n", "data: 2\n\n")
                .concatMap(
                    event ->
                        Mono.just(Mono.just(buffer(response, event)))
                            .concatWith(
                                Mono.<Mono<DataBuffer>>fromRunnable(
                                        nextEvent::acquireUninterruptibly)
                                    .subscribeOn(Schedulers.boundedElastic()))));
      }
      case "/upgrade" ->
          new HandshakeWebSocketService(new ReactorNettyRequestUpgradeStrategy())
              .handleRequest(
                  exchange, session -> session.send(Mono.just(session.textMessage("hello"))));
      default -> write(response, "Zoë");
    };
  }

  private static Mono<Void> write(ServerHttpResponse response, String text) {
    response.getHeaders().set("Content-Type", "text/plain;charset=UTF-8");
    return response.writeWith(Mono.just(buffer(response, text)));
  }

  private static DataBuffer buffer(ServerHttpResponse response, String text) {
    return response.bufferFactory().wrap(text.getBytes(UTF_8));
  }

  private static Mono<String> joined(Flux<DataBuffer> body) {
    return DataBufferUtils.join(body).map(ProbeHandler::drain);
  }

  private static String drain(DataBuffer buffer) {
    String text = buffer.toString(ISO_8859_1);
    DataBufferUtils.release(buffer);
    return text;
  }
}
