package dev.hrrs.replayer;

import static dev.hrrs.replayer.Replays.get;
import static dev.hrrs.replayer.Replays.replay;
import static dev.hrrs.replayer.Replays.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.testing.Http2Script;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.SocketServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a replay opens, shares, loses and closes its connections. */
class ConnectionsTest {

  private static final int REFUSED_STREAM = 7;
  private static final int INTERNAL_ERROR = 2;

  private static List<HttpRequestRecord> posts(int count) {
    return Collections.nCopies(count, request("POST", "/").payload(Payload.of("x")).build());
  }

  private static ReplayerBuilder http2(SocketServer server, int streams) {
    return Replayer.to(server.url())
        .maxSpeed()
        .correlate(false)
        .httpVersions(HttpVersions.HTTP_2)
        .connections(streams);
  }

  @Test
  void theTargetSeesAnOrderlyEnd() throws Exception {
    BlockingQueue<Integer> lastReads = new LinkedBlockingQueue<>();
    try (SocketServer server =
        new SocketServer(
            (socket, number) -> {
              int last = -2;
              try {
                WireMessage.read(socket.getInputStream());
                new ScriptedServer.Reply(socket).send(200, "");
                last = socket.getInputStream().read();
              } finally {
                lastReads.add(last);
              }
            })) {
      replay(Replayer.to(server.url()).connections(1), get("/"));

      assertThat(lastReads.take()).isEqualTo(-1);
    }
  }

  @Test
  void oneDroppedConnectionDoesNotEndKeepAlive() throws IOException {
    AtomicInteger seen = new AtomicInteger();
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              if (seen.incrementAndGet() == 3) {
                reply.hangUp();
              } else {
                reply.send(200, "");
              }
            })) {
      List<String> outcomes =
          replay(Replayer.to(server.url()).rate(10).connections(1), posts(15)).outcomes();

      assertThat(outcomes).hasSize(15).containsOnlyOnce("connection closed");
      assertThat(server.connections()).hasSize(2);
    }
  }

  @Test
  void anUploadGoesOnAfterAnEarlyAnswer() throws Exception {
    int size = 20 << 20;
    CompletableFuture<Integer> received = new CompletableFuture<>();
    try (SocketServer server =
        new SocketServer(
            (socket, number) -> {
              WireMessage.readHead(socket.getInputStream());
              new ScriptedServer.Reply(socket).send(202, "");
              Thread.sleep(200);
              received.complete(socket.getInputStream().readNBytes(size).length);
            })) {
      assertThat(
              replay(
                      Replayer.to(server.url()),
                      request("PUT", "/").payload(Payload.of(new byte[size])))
                  .outcomes())
          .containsExactly("202");
      assertThat(received.get()).isEqualTo(size);
    }
  }

  @Test
  void aRefusalIsHeardThoughTheUploadBreaks() throws IOException {
    try (SocketServer server =
        new SocketServer(
            (socket, number) -> {
              WireMessage.readHead(socket.getInputStream());
              new ScriptedServer.Reply(socket).send(413, "");
            })) {
      assertThat(
              replay(
                      Replayer.to(server.url()),
                      request("PUT", "/").payload(Payload.of(new byte[20 << 20])))
                  .outcomes())
          .containsExactly("413");
    }
  }

  @Test
  void streamsShareAConnection() throws IOException {
    List<Http2Script.Stream> open = new ArrayList<>();
    try (SocketServer server =
        new SocketServer(
            new Http2Script(
                stream -> {
                  open.add(stream);
                  for (Http2Script.Stream each :
                      open.size() == 20 ? open : List.<Http2Script.Stream>of()) {
                    each.succeed();
                  }
                }))) {
      assertThat(replay(http2(server, 20), posts(20)).outcomes()).hasSize(20).containsOnly("200");
      assertThat(server.connections()).isEqualTo(1);
    }
  }

  @Test
  void whatIsAboveTheLastStreamGoesAgainAndIsProcessedOnce() throws IOException {
    AtomicInteger processed = new AtomicInteger();
    try (SocketServer server =
        new SocketServer(
            new Http2Script(
                stream -> {
                  if (stream.id() <= 5) {
                    processed.incrementAndGet();
                    if (stream.id() >= 4) {
                      stream.goAway(stream.id());
                    }
                    stream.succeed();
                  }
                }))) {
      assertThat(replay(http2(server, 16), posts(100)).outcomes()).hasSize(100).containsOnly("200");
      assertThat(processed).hasValue(100);
    }
  }

  @Test
  void aRefusedStreamGoesAgainAndAResetOneDoesNot() throws IOException {
    AtomicInteger seen = new AtomicInteger();
    try (SocketServer server =
        new SocketServer(
            new Http2Script(
                stream -> {
                  switch (seen.incrementAndGet()) {
                    case 1, 2 -> stream.reset(REFUSED_STREAM);
                    case 4 -> stream.reset(INTERNAL_ERROR);
                    default -> stream.succeed();
                  }
                }))) {
      assertThat(replay(http2(server, 1), posts(3)).outcomes())
          .containsExactly("200", "stream reset", "200");
      assertThat(seen).hasValue(5);
    }
  }

  @Test
  void aServerThatRefusesEverythingIsAnError() throws IOException {
    try (SocketServer server =
        new SocketServer(new Http2Script(stream -> stream.reset(REFUSED_STREAM)))) {
      assertThat(replay(http2(server, 1), posts(1)).outcomes()).containsExactly("stream reset");
    }
  }

  @Test
  void aConnectionThatHasGoneSilentIsLeft() throws IOException {
    try (SocketServer server =
        new SocketServer(
            new Http2Script(
                stream -> {
                  if (stream.connection() > 1 || stream.id() <= 3) {
                    stream.succeed();
                  }
                }))) {
      assertThat(replay(http2(server, 1).timeout(Duration.ofSeconds(2)), posts(5)).outcomes())
          .containsOnlyOnce("timeout")
          .endsWith("200", "200");
    }
  }

  @Test
  void aServerOfOnlyHttp2IsFoundOut() throws IOException {
    try (SocketServer server = new SocketServer(new Http2Script(Http2Script.Stream::succeed))) {
      assertThat(
              replay(
                      Replayer.to(server.url())
                          .maxSpeed()
                          .connections(1)
                          .timeout(Duration.ofSeconds(5)),
                      posts(3))
                  .outcomes())
          .containsExactly("200", "200", "200");
    }
  }

  @Test
  void aProxyGetsTheWholeUrlAndItsOwnCredentials() throws IOException {
    try (ScriptedServer proxy = new ScriptedServer()) {
      replay(
          Replayer.to("http://shop.invalid:81/v2").via("http://ann:pw@127.0.0.1:" + proxy.port()),
          get("/a?b", "Proxy-Authorization", "Basic recorded"));

      assertThat(proxy.targets()).containsExactly("http://shop.invalid:81/v2/a?b");
      assertThat(proxy.requests().get(0).headerLines())
          .containsExactly("Host: shop.invalid:81", "Proxy-Authorization: Basic YW5uOnB3");
    }
  }

  @Test
  void http2GoesThroughATunnel() throws Exception {
    CompletableFuture<String> asked = new CompletableFuture<>();
    Http2Script target = new Http2Script(Http2Script.Stream::succeed);
    try (SocketServer proxy =
        new SocketServer(
            (socket, number) -> {
              asked.complete(WireMessage.readHead(socket.getInputStream()));
              socket.getOutputStream().write("HTTP/1.0 200 OK\r\n\r\n".getBytes(ISO_8859_1));
              target.serve(socket, number);
            })) {
      assertThat(
              replay(
                      Replayer.to("shop.invalid")
                          .via(proxy.url())
                          .httpVersions(HttpVersions.HTTP_2),
                      get("/"))
                  .outcomes())
          .containsExactly("200");
      assertThat(asked.get()).startsWith("CONNECT shop.invalid:80 HTTP/1.1");
    }
  }

  @Test
  void aRefusedTunnelNamesTheProxyAndNotItsPassword() throws IOException {
    try (ScriptedServer proxy = new ScriptedServer((request, reply) -> reply.send(407, "who?"))) {
      ReplaySummary summary =
          replay(
                  Replayer.to("https://shop.invalid").via("ann:hunter2@127.0.0.1:" + proxy.port()),
                  get("/"))
              .summary();

      assertThat(summary.failureDetails().get("cannot connect"))
          .isEqualTo("the proxy " + proxy.url() + " answered 407 to CONNECT");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "socks5://ann:hunter2@p:1080",
        "https://ann:hunter2@p",
        "http://ann:hunter2@p/path",
        "p:99999"
      })
  void anUnfitProxyIsRefused(String url) {
    assertThatThrownBy(() -> Replayer.to("shop.invalid").via(url))
        .hasMessageContaining("is not a URL like http://proxy:3128")
        .message()
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "407|Proxy-Authenticate: Basic|cannot connect",
        "503|X-Squid-Error: ERR_CONNECT_FAIL 111|cannot connect",
        "502|Proxy-Status: edge; error=connection_refused|cannot connect",
        "502|Proxy-Status: cdn; error=connection_refused, edge|502",
        "503|Retry-After: 1|503"
      })
  void aProxysOwnAnswerIsNotTheTargets(int status, String header, String outcome)
      throws IOException {
    try (ScriptedServer proxy =
        new ScriptedServer((request, reply) -> reply.send(status, "page", header))) {
      assertThat(replay(Replayer.to("shop.invalid").via(proxy.url()), get("/")).outcomes())
          .containsExactly(outcome);
    }
  }

  @Test
  void aProxyThatIsDownIsNamed() throws IOException {
    String proxy = "http://127.0.0.1:" + ScriptedServer.closedPort();

    assertThat(
            replay(Replayer.to("shop.invalid").via(proxy), get("/"))
                .summary()
                .failureDetails()
                .get("connection refused"))
        .startsWith("the proxy " + proxy);
  }
}
