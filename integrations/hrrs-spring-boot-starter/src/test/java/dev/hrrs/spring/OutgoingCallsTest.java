package dev.hrrs.spring;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.http.client.BufferingClientHttpRequestFactory;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;

/** An application calls a service through each of Boot's builders. */
class OutgoingCallsTest {
  @TempDir Path directory;
  private final AtomicInteger serial = new AtomicInteger();

  static class Background {
    @Async
    public CompletableFuture<String> run(Supplier<String> call) {
      return CompletableFuture.completedFuture(call.get());
    }
  }

  @EnableAutoConfiguration
  @EnableAsync(proxyTargetClass = true)
  @Import({NoSecurity.class, Background.class})
  @RestController
  @SuppressWarnings("removal") // RestTemplate
  static class Application {
    private final RestClient rest;
    private final RestTemplate template;
    private final WebClient web;
    private final Background background;
    private final String url;
    private final ApplicationContext context;

    Application(
        Optional<RestClient.Builder> rest,
        WebClient.Builder web,
        ApplicationContext context,
        Background background,
        @Value("${service}") String url)
        throws ReflectiveOperationException {
      // Boot 3.5 gives WebFlux no such builder.
      this.rest = rest.map(RestClient.Builder::build).orElse(null);
      this.web = web.build();
      this.background = background;
      this.context = context;
      this.url = url + "/charges";
      // Its builder's package differs between the lines of Boot, and WebFlux has none.
      Object builder =
          context.containsBean("restTemplateBuilder")
              ? context.getBean("restTemplateBuilder")
              : null;
      template =
          builder == null
              ? null
              : (RestTemplate) builder.getClass().getMethod("build").invoke(builder);
    }

    private String charge(String body) {
      try {
        return rest.post()
            .uri(url)
            .header("Content-Type", "application/json")
            .body(body)
            .retrieve()
            .body(String.class);
      } catch (ResourceAccessException failed) {
        return "failed";
      }
    }

    @PostMapping("/rest")
    String rest(@RequestBody String body) {
      return charge(body);
    }

    @PostMapping("/template")
    String template(@RequestBody String body) {
      return template.postForObject(url, body, String.class);
    }

    @PostMapping("/async")
    CompletableFuture<String> async(@RequestBody String body) {
      return background.run(() -> charge(body));
    }

    @PostMapping("/callable")
    Callable<String> callable(@RequestBody String body) {
      return () -> charge(body);
    }

    @Bean
    static RestTemplate plainTemplate() {
      return new RestTemplate();
    }

    private boolean isStubbed() {
      return context.getEnvironment().containsProperty("hrrs.stubs");
    }

    @PostMapping("/plain")
    String plain(@RequestBody String body) {
      RestTemplate plain = context.getBean("plainTemplate", RestTemplate.class);
      if (!isStubbed()) {
        ((SimpleClientHttpRequestFactory) plain.getRequestFactory()).setConnectTimeout(60_000);
      }
      return plain.postForObject(url, body, String.class);
    }

    @PostMapping("/tuned")
    String tuned(@RequestBody String body) {
      RestTemplate buffering = context.getBean("bufferingTemplate", RestTemplate.class);
      if (!isStubbed()) {
        ((SimpleClientHttpRequestFactory)
                ((BufferingClientHttpRequestFactory) buffering.getRequestFactory()).getDelegate())
            .setReadTimeout(body.contains("silence") ? 50 : 60_000);
      }
      try {
        return buffering.postForObject(url, body, String.class);
      } catch (ResourceAccessException failed) {
        return "failed";
      }
    }

    @Bean
    static RestTemplate bufferingTemplate() {
      return new RestTemplate(
          new BufferingClientHttpRequestFactory(new SimpleClientHttpRequestFactory()));
    }

    @PostMapping("/impatient")
    Mono<String> impatient() {
      return web("silence")
          .timeout(Duration.ofSeconds(2))
          .onErrorReturn(TimeoutException.class, "fallback");
    }

    @PostMapping("/web")
    Mono<String> web(@RequestBody String body) {
      return web.post().uri(url).bodyValue(body).retrieve().bodyToMono(String.class);
    }
  }

  private ScriptedServer service() throws IOException {
    return new ScriptedServer(
        (request, reply) -> {
          if (request.body().contains("break")) {
            reply.hangUp();
          } else if (!request.body().contains("silence")) {
            reply.send(200, "receipt " + serial.incrementAndGet());
          }
        });
  }

  private static RunningApplication start(ScriptedServer service, String... properties) {
    return new RunningApplication(
        Application.class,
        Stream.concat(Stream.of("service=" + service.url()), Stream.of(properties))
            .toArray(String[]::new));
  }

  private static String post(
      RunningApplication application, String path, String body, String... headers) {
    return application
        .call(
            "POST",
            path,
            body,
            Stream.concat(Stream.of("Content-Type", "application/json"), Stream.of(headers))
                .toArray(String[]::new))
        .body();
  }

  @ParameterizedTest
  @CsvSource({"servlet,/rest /template /plain /tuned /async /callable /web", "reactive,/web /web"})
  void callsAreUnchangedKeptWithTheirRequestsAndAnsweredFromThem(String stack, String paths)
      throws IOException {
    Path file = directory.resolve("t.csv");
    String type = "spring.main.web-application-type=" + stack;
    List<String> routes = List.of(paths.split(" "));
    try (ScriptedServer service = service()) {
      try (RunningApplication bare = start(service, type)) {
        routes.forEach(path -> post(bare, path, "{}"));
      }
      List<WireMessage> unrecorded = service.requests();
      try (RunningApplication recording =
          start(service, type, "hrrs.output=" + file, "hrrs.enabled=true", "hrrs.outgoing=true")) {
        routes.forEach(path -> post(recording, path, "{}", StubHeaders.RECORD, "none;x"));
      }
      assertThat(service.requests().subList(routes.size(), 2 * routes.size()))
          .isEqualTo(unrecorded);
      List<HttpRequestRecord> records = Traffic.readAll(Records.read(file));
      List<HttpRequestRecord> requests =
          records.stream().filter(record -> record.direction() == null).toList();
      assertThat(requests).hasSameSizeAs(routes);
      try (RunningApplication stubbed = start(service, type, "hrrs.stubs=" + file)) {
        requests.parallelStream()
            .forEach(
                request -> {
                  assertThat(records)
                      .filteredOn(call -> request.id().equals(call.parent()))
                      .singleElement()
                      .satisfies(
                          call -> {
                            assertThat(call.direction()).isEqualTo(Direction.OUTGOING);
                            assertThat(call.payload().text()).isEqualTo("{}");
                            assertThat(call.response().payload())
                                .isEqualTo(request.response().payload());
                          });
                  assertThat(
                          post(
                              stubbed,
                              request.uri(),
                              "{}",
                              StubHeaders.RECORD,
                              request.id() + ";x"))
                      .isEqualTo(request.response().payload().text());
                  assertThat(
                          post(
                              stubbed,
                              request.uri(),
                              "[1]",
                              StubHeaders.RECORD,
                              request.id() + ";y"))
                      .doesNotContain("receipt");
                });
      }
      assertThat(service.requests()).hasSize(2 * routes.size());
    }
  }

  @Test
  void aSampleKeepsCallsWithTheirRequestsUnderTheSamePseudonyms() throws IOException {
    Path file = directory.resolve("t.csv");
    try (ScriptedServer service = service();
        RunningApplication recording =
            start(
                service,
                "hrrs.output=" + file,
                "hrrs.enabled=true",
                "hrrs.outgoing=true",
                "hrrs.sample=50%",
                "hrrs.redact=credentials")) {
      IntStream.range(0, 60)
          .forEach(n -> post(recording, "/rest", "{\"password\":\"hunter" + n + "\"}"));
    }
    Map<String, List<HttpRequestRecord>> pairs =
        Traffic.readAll(Records.read(file)).stream()
            .collect(
                Collectors.groupingBy(record -> requireNonNullElse(record.parent(), record.id())));
    assertThat(pairs.values())
        .hasSizeBetween(1, 59)
        .allSatisfy(
            pair -> {
              assertThat(pair).hasSize(2);
              assertThat(pair.get(0).payload().text())
                  .isEqualTo(pair.get(1).payload().text())
                  .contains("password")
                  .doesNotContain("hunter");
            });
  }

  @Test
  void aFailureIsRecordedAndComesAgainUnlessItsHostIsPassedThrough() throws IOException {
    Path file = directory.resolve("t.csv");
    try (ScriptedServer service = service()) {
      try (RunningApplication recording =
          start(service, "hrrs.output=" + file, "hrrs.enabled=true", "hrrs.outgoing=true")) {
        assertThat(post(recording, "/rest", "\"break\"")).isEqualTo("failed");
        post(recording, "/web", "{}");
        assertThat(post(recording, "/tuned", "\"silence\"")).isEqualTo("failed");
        assertThat(post(recording, "/impatient", "")).isEqualTo("fallback");
      }
      int sent = service.requests().size();
      try (RunningApplication stubbed = start(service, "hrrs.stubs=" + file)) {
        assertThat(post(stubbed, "/rest", "\"break\"")).isEqualTo("failed");
        assertThat(post(stubbed, "/impatient", "")).isEqualTo("fallback");
      }
      assertThat(service.requests()).hasSize(sent);
      try (RunningApplication passing =
          start(service, "hrrs.stubs=" + file, "hrrs.stubs-pass-through=127.0.0.1")) {
        assertThat(post(passing, "/rest", "{}")).isEqualTo("receipt 2");
      }
    }
  }
}
