package dev.hrrs.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.records.Records;
import dev.hrrs.servlet.HrrsRecorder;
import dev.hrrs.testing.Traffic;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.core.io.buffer.NettyDataBufferFactory;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.codec.multipart.FilePart;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The same requests go to a bare application and to one that records, on Reactor Netty. */
class WebFluxTest {
  @TempDir static Path directory;
  private static final AtomicLong PRODUCED = new AtomicLong();
  private static final UnpooledByteBufAllocator ALLOCATOR = new UnpooledByteBufAllocator(true);
  private static RunningApplication bare;
  private static RunningApplication recording;

  @EnableAutoConfiguration
  @Import(NoSecurity.class)
  @RestController
  static class Application {
    @PostMapping("/echo/{id}")
    Mono<Void> echo(ServerHttpRequest request, ServerHttpResponse response) {
      return DataBufferUtils.join(request.getBody())
          .flatMap(body -> response.writeWith(Mono.just(body)));
    }

    @PostMapping("/form")
    Mono<String> form(ServerWebExchange exchange) {
      return exchange.getFormData().map(Object::toString);
    }

    @PostMapping("/upload")
    String upload(@RequestPart("file") FilePart file) {
      return file.filename();
    }

    @GetMapping("/file")
    Mono<Void> file(ServerHttpResponse response) throws IOException {
      response.getHeaders().setContentLength(3);
      return ((ZeroCopyHttpOutputMessage) response)
          .writeWith(Files.writeString(directory.resolve("file"), "abc"), 0, 3);
    }

    @PostMapping("/unread")
    String unread() {
      return "no";
    }

    @PostMapping(path = "/events", produces = "text/event-stream")
    Flux<Integer> events() {
      return Flux.range(1, 3);
    }

    @PostMapping("/fail")
    Mono<String> fail() {
      return Mono.error(new IllegalStateException());
    }

    @GetMapping("/endless")
    Mono<Void> endless(ServerHttpResponse response) {
      return response.writeWith(
          Flux.range(0, 20_000)
              .map(
                  n -> {
                    PRODUCED.incrementAndGet();
                    return new NettyDataBufferFactory(ALLOCATOR)
                        .allocateBuffer(65_536)
                        .write(new byte[65_536]);
                  }));
    }
  }

  @BeforeAll
  static void start() {
    String type = "spring.main.web-application-type=reactive";

    bare = new RunningApplication(Application.class, type);
    recording =
        new RunningApplication(
            Application.class, type, "hrrs.output=" + directory.resolve("t.csv"));
    assertThat(
            recording
                .call("PUT", "/hrrs?enabled=true", "", "X-Forwarded-For", "192.0.2.1")
                .statusCode())
        .isEqualTo(403);
    assertThat(recording.call("PUT", "/hrrs?enabled=true", "").statusCode()).isEqualTo(204);
  }

  @AfterAll
  static void stop() {
    bare.close();
    recording.close();
  }

  private static HttpRequestRecord recordOf(String uri) throws Exception {
    HrrsRecorder recorder = recording.context.getBean(HrrsRecorder.class);
    return await()
        .ignoreExceptions()
        .until(
            () -> {
              recorder.flush();
              return Traffic.readAll(Records.read(directory.resolve("t.csv"))).stream()
                  .filter(record -> record.uri().equals(uri))
                  .findFirst();
            },
            Optional::isPresent)
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "/echo/1?a=%2F+b,text/plain,zoë,/echo/{id}",
    "/form,application/x-www-form-urlencoded,a=1&a=%C3%AB,/form",
    "/upload,multipart/form-data; boundary=b,--b~Content-Disposition: form-data; name=\"file\";"
        + " filename=\"f\"~~content~--b--~,/upload",
    "/unread,text/plain,,/unread",
    "/events,text/plain,,/events",
    "/fail,text/plain,,/fail",
    "/none,text/plain,,none"
  })
  void theApplicationAnswersAsIfUnrecorded(
      String uri, String type, @Nullable String given, String group) throws Exception {
    String body = given == null ? "" : given.replace("~", "\r\n");
    HttpResponse<String> expected = bare.call("POST", uri, body, "Content-Type", type);
    HttpResponse<String> actual = recording.call("POST", uri, body, "Content-Type", type);
    String stamps = "\"(timestamp|requestId)\":\"[^\"]+\"";
    assertThat(actual.statusCode()).isEqualTo(expected.statusCode());
    assertThat(actual.headers().map().keySet()).isEqualTo(expected.headers().map().keySet());
    assertThat(actual.body().replaceAll(stamps, ""))
        .isEqualTo(expected.body().replaceAll(stamps, ""));
    HttpRequestRecord record = recordOf(uri);
    assertThat(record.group()).isEqualTo(group);
    assertThat(record.payload()).isEqualTo(Payload.of(body));
    assertThat(record.response().status()).isEqualTo(actual.statusCode());
    assertThat(record.response().payload()).isEqualTo(Payload.of(actual.body()));
  }

  @Test
  void aBodyThatNobodyReadIsNotTakenForAnEmptyOne() throws Exception {
    recording.call("POST", "/unread?with", "abc");
    assertThat(recordOf("/unread?with").payload().isComplete()).isFalse();
  }

  @Test
  void aSlowClientHoldsTheProducerBackAndLeavesNoBufferBehind() throws Exception {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), recording.port())) {
      socket.getOutputStream().write("GET /endless HTTP/1.1\r\nHost: x\r\n\r\n".getBytes(UTF_8));
      assertThat(socket.getInputStream().readNBytes(100_000)).hasSize(100_000);
      await().during(Duration.ofSeconds(1)).until(() -> PRODUCED.get() < 1000);
    }
    assertThat(recordOf("/endless").response().payload().isComplete()).isFalse();
    await()
        .until(
            () ->
                ALLOCATOR.metric().usedDirectMemory() == 0
                    && recording.context.getBean(HrrsRecorder.class).getMemory() == 0);
  }

  @Test
  void aFileIsStillSentByTheKernel() throws Exception {
    assertThat(recording.call("GET", "/file", "").body()).isEqualTo("abc");
    assertThat(recordOf("/file").response().payload().missingBytes()).isEqualTo(3);
  }
}
