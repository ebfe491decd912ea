package dev.hrrs.spring;

import static dev.hrrs.testing.WireClient.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.servlet.HrrsRecorder;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.TransparencySuite;
import dev.hrrs.testing.WireClient;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.annotation.Order;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.WebExceptionHandler;
import reactor.core.publisher.Mono;

/** The shared cases, on Reactor Netty. */
class WebFluxTransparencyTest extends TransparencySuite {
  @TempDir static Path directory;
  private static RunningApplication bare;
  private static RunningApplication recording;
  private static int taken;

  @EnableAutoConfiguration
  @Import({NoSecurity.class, ProbeHandler.class})
  static class Application {
    /** Boot's own page holds the time. */
    @Bean
    @Order(-2)
    WebExceptionHandler errorPage() {
      return (exchange, failure) -> {
        ServerHttpResponse response = exchange.getResponse();
        if (response.isCommitted()) {
          return Mono.error(failure);
        }
        response.setRawStatusCode(
            failure instanceof ResponseStatusException known ? known.getStatusCode().value() : 500);
        return response.writeWith(
            Mono.just(response.bufferFactory().wrap("sorry".getBytes(UTF_8))));
      };
    }
  }

  @BeforeAll
  static void start() {
    bare = application();
    recording = application("hrrs.output=" + directory.resolve("t.csv"), "hrrs.enabled=true");
  }

  private static RunningApplication application(String... properties) {
    return new RunningApplication(
        Application.class,
        Stream.concat(
                Stream.of(
                    "spring.main.web-application-type=reactive",
                    "server.http2.enabled=true",
                    "server.compression.enabled=true"),
                Stream.of(properties))
            .toArray(String[]::new));
  }

  @AfterAll
  static void stop() {
    bare.close();
    recording.close();
  }

  @AfterEach
  void eachRequestLeftOneRecordAndNoMemory() throws IOException {
    int expected = taken;
    taken = records().size();
    assertThat(taken).isEqualTo(expected);
    assertThat(recorder().getDropped().values()).containsOnly(0L);
    await().pollInSameThread().until(() -> recorder().getMemory() == 0);
  }

  private static HrrsRecorder recorder() {
    return recording.context.getBean(HrrsRecorder.class);
  }

  private static List<HttpRequestRecord> records() throws IOException {
    recorder().flush();
    return Traffic.readAll(Records.read(directory.resolve("t.csv")));
  }

  @Override
  protected WireClient bare() {
    return new WireClient(bare.port());
  }

  @Override
  protected WireClient recorded() {
    return new WireClient(recording.port());
  }

  @Override
  protected HttpRequestRecord nextRecord() {
    return await()
        .pollInterval(Duration.ofMillis(10))
        .ignoreExceptions()
        .until(WebFluxTransparencyTest::records, all -> all.size() > taken)
        .get(taken++);
  }

  @Override
  protected List<String> brokenReads() {
    return Stream.of(bare, recording)
        .map(
            application ->
                await()
                    .until(
                        application.context.getBean(ProbeHandler.class).brokenReads::poll,
                        Objects::nonNull))
        .toList();
  }

  @Override
  protected void beforeHangingUp() {
    await().until(ProbeHandler.BROKEN_BEGUN::tryAcquire);
  }

  @Override
  protected void releaseEvent() {
    recording.context.getBean(ProbeHandler.class).nextEvent.release();
  }

  @Override
  protected boolean compresses() {
    return true;
  }

  @Override
  protected @Nullable String protocol(String spoken) {
    return null;
  }

  @Test
  void anUpgradeGoesAsItWouldHave() throws IOException {
    for (WireClient client : List.of(bare(), recorded())) {
      try (Socket socket = client.connect()) {
        socket
            .getOutputStream()
            .write(
                request(
                        "GET /upgrade",
                        "",
                        "Upgrade: websocket",
                        "Connection: Upgrade",
                        "Sec-WebSocket-Version: 13",
                        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==")
                    .getBytes(UTF_8));
        assertThat(WireMessage.readHead(socket.getInputStream())).startsWith("HTTP/1.1 101");
        assertThat(new String(socket.getInputStream().readNBytes(7), UTF_8)).endsWith("hello");
      }
    }
    assertThat(responseOf(nextRecord()).status()).isEqualTo(101);
    recorded().call("GET /empty", "", "Upgrade: websocket", "Connection: Upgrade");
    assertThat(responseOf(nextRecord()).status()).isEqualTo(200);
  }
}
