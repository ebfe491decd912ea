package dev.hrrs.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.replayer.HttpVersions;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.testing.Http2Script;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.SocketServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client sees through the recording proxy is what it would see directly. */
@SuppressWarnings("StringConcatToTextBlock") // HTTP's line ends are clearer when spelt out.
class TransparencyTest {

  private static final String GET = "GET / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n";
  private static final String CUT =
      "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n";
  private static final int UPLOAD = 8 << 20;
  private static final String PUT =
      "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: " + UPLOAD + "\r\n\r\n";

  private final BlockingQueue<HttpRequestRecord> records = new LinkedBlockingQueue<>();

  private ProxySettings to(String url) {
    return ProxySettings.to(url).withRecorder(records::add);
  }

  private static Socket send(Proxy proxy, String octets) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), proxy.port());
    socket.getOutputStream().write(octets.getBytes(ISO_8859_1));
    return socket;
  }

  private static String all(Proxy proxy, String request) throws IOException {
    try (Socket client = send(proxy, request)) {
      return new String(client.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  /** It answers once the head has come, and hangs up. */
  private static SocketServer answering(String octets) throws IOException {
    return new SocketServer(
        (socket, number) -> {
          WireMessage.readHead(socket.getInputStream());
          new ScriptedServer.Reply(socket).raw(octets);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0\r\n", "0\r\nSum: 1\r\n"})
  void aCutResponseIsCut(String more) throws Exception {
    try (SocketServer server = answering(CUT + more);
        Proxy proxy = Proxy.recording(to(server.url()))) {
      assertThat(all(proxy, GET))
          .contains("Transfer-Encoding: chunked")
          .endsWith("\r\n\r\n2\r\nok\r\n");
      assertThat(records.take().response().payload())
          .isEqualTo(Payload.of("ok").withState(Payload.State.CUT, 0));
    }
  }

  @Test
  void aClientWithoutChunksLearnsOfTheCutByAReset() throws Exception {
    try (SocketServer server = answering(CUT);
        Proxy proxy = Proxy.recording(to(server.url()))) {
      assertThatThrownBy(() -> all(proxy, "GET / HTTP/1.0\r\n\r\n"))
          .isInstanceOf(SocketException.class);
    }
  }

  @Test
  void aResetStreamIsCutToo() throws Exception {
    try (SocketServer server =
            new SocketServer(
                new Http2Script(
                    stream -> {
                      stream.begin("ok".getBytes(ISO_8859_1));
                      stream.reset(0);
                    }));
        Proxy proxy = Proxy.recording(to(server.url()).withHttpVersions(HttpVersions.HTTP_2))) {
      assertThat(all(proxy, GET)).endsWith("\r\n\r\n2\r\nok\r\n");
    }
  }

  @Test
  void hintsAndTheReasonPassAndASpaceBeforeAColonDoesNot() throws Exception {
    try (SocketServer server =
            answering(
                "HTTP/1.1 103 Early Hints\r\n"
                    + "Link: </a>\r\n\r\n"
                    + "HTTP/1.1 200 Fine\r\n"
                    + "Content-Length : 2\r\n"
                    + "A : b\r\n\r\n"
                    + "ok");
        Proxy proxy = Proxy.recording(to(server.url()))) {
      assertThat(all(proxy, GET))
          .isEqualTo(
              "HTTP/1.1 103 Early Hints\r\n"
                  + "Link: </a>\r\n\r\n"
                  + "HTTP/1.1 200 Fine\r\n"
                  + "Content-Length: 2\r\n"
                  + "A: b\r\n"
                  + "Connection: close\r\n\r\n"
                  + "ok");
    }
  }

  @Test
  void expectIsTheTargetsToRefuse() throws Exception {
    try (SocketServer server = answering("HTTP/1.1 417 No\r\nContent-Length: 0\r\n\r\n");
        Proxy proxy = Proxy.recording(to(server.url()))) {
      assertThat(all(proxy, "PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 5\r\n\r\n"))
          .startsWith("HTTP/1.1 417 No\r\n");
      assertThat(records.take().payload())
          .isEqualTo(Payload.EMPTY.withState(Payload.State.UNREAD, 5));
    }
  }

  @Test
  void andToGrant() throws Exception {
    try (SocketServer server =
            new SocketServer(
                (socket, number) -> {
                  String head = WireMessage.readHead(socket.getInputStream());
                  ScriptedServer.Reply reply = new ScriptedServer.Reply(socket);
                  reply.raw(head.contains("100-continue") ? "HTTP/1.1 100 Go on\r\n\r\n" : "");
                  reply.send(200, WireMessage.readBody(head, socket.getInputStream()));
                });
        Proxy proxy = Proxy.recording(to(server.url()));
        Socket client =
            send(proxy, "PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\n")) {
      assertThat(WireMessage.readHead(client.getInputStream())).startsWith("HTTP/1.1 100 Go on");
      client.getOutputStream().write('x');
      assertThat(WireMessage.read(client.getInputStream()).body()).isEqualTo("x");
    }
  }

  @Test
  void anUploadGoesOnAfterAnEarlyAnswer() throws Exception {
    CompletableFuture<Integer> received = new CompletableFuture<>();
    try (SocketServer server =
            new SocketServer(
                (socket, number) -> {
                  WireMessage.readHead(socket.getInputStream());
                  new ScriptedServer.Reply(socket).send(401, "no");
                  received.complete(socket.getInputStream().readNBytes(UPLOAD).length);
                });
        Proxy proxy = Proxy.recording(to(server.url()));
        Socket client = send(proxy, PUT)) {
      assertThat(WireMessage.read(client.getInputStream()).status()).isEqualTo(401);
      client.getOutputStream().write(new byte[UPLOAD]);

      assertThat(received.get()).isEqualTo(UPLOAD);
      assertThat(records.take().payload()).isEqualTo(Payload.of(new byte[UPLOAD]));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 502})
  void aClientThatUploadsBeforeItReadsGetsItsAnswer(int status) throws Exception {
    try (SocketServer server =
            answering(status == 401 ? "HTTP/1.1 401 No\r\nContent-Length: 0\r\n\r\n" : "");
        Proxy proxy = Proxy.recording(to(server.url()).withMaxPayloadBytes(1000));
        Socket client = send(proxy, PUT)) {
      client.getOutputStream().write(new byte[UPLOAD]);

      assertThat(WireMessage.read(client.getInputStream()).status()).isEqualTo(status);
      assertThat(records.take().payload().isComplete()).isFalse();
    }
  }

  @Test
  void aStalledUploadIsNotBlamedOnTheTarget() throws Exception {
    try (ScriptedServer server = new ScriptedServer();
        Proxy proxy = Proxy.recording(to(server.url()).withTimeout(Duration.ofSeconds(2)))) {
      assertThat(all(proxy, PUT + "x")).startsWith("HTTP/1.1 408 ");
      assertThat(proxy.notes())
          .containsExactly(
              entry("requests got 408, since their upload paused for --idle-timeout", 1L));
    }
  }

  @Test
  void aSlowClientHoldsTheTargetBack() throws Exception {
    int pieces = 4096;
    byte[] piece = new byte[64 << 10];
    AtomicInteger sent = new AtomicInteger();
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) -> {
                  reply.raw(
                      "HTTP/1.1 200 OK\r\nContent-Length: " + pieces * piece.length + "\r\n\r\n");
                  for (; sent.get() < pieces; sent.incrementAndGet()) {
                    reply.socket().getOutputStream().write(piece);
                  }
                });
        Proxy proxy = Proxy.recording(to(server.url()));
        Socket client = send(proxy, GET)) {
      WireMessage.readHead(client.getInputStream());
      Thread.sleep(1000);
      assertThat(sent).hasValueLessThan(pieces / 2);

      assertThat(client.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isEqualTo((long) pieces * piece.length);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1 << 20})
  void aWriteThatWasNotProcessedGoesAgain(int recordedBytes) throws Exception {
    try (SocketServer server =
            new SocketServer(
                new Http2Script(
                    stream -> {
                      if (stream.connection() == 1) {
                        stream.goAway(0);
                      } else {
                        stream.succeed();
                      }
                    }));
        Proxy proxy =
            Proxy.recording(
                to(server.url())
                    .withHttpVersions(HttpVersions.HTTP_2)
                    .withMaxPayloadBytes(recordedBytes))) {
      assertThat(all(proxy, "POST / HTTP/1.0\r\nContent-Length: 3\r\n\r\nxyz"))
          .startsWith("HTTP/1.1 200 ");
      assertThat(proxy.notes()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"@other.invalid/", ".other.invalid/", "/a\tb"})
  void aTargetThatIsNoPathIsRefused(String target) throws Exception {
    try (ScriptedServer via = new ScriptedServer();
        Proxy proxy = Proxy.recording(to("http://shop.invalid").withVia(via.url()))) {
      assertThat(all(proxy, "GET " + target + " HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 400 ");
      assertThat(all(proxy, GET)).startsWith("HTTP/1.1 200 ");
      assertThat(via.targets()).containsExactly("http://shop.invalid/");
    }
  }

  @Test
  void clientsPastTheLimitAreCounted() throws Exception {
    try (ScriptedServer server = new ScriptedServer();
        Proxy proxy = Proxy.recording(to(server.url()).withMaxConnections(1));
        Socket first = send(proxy, "GET / HTTP/1.1\r\n\r\n")) {
      assertThat(WireMessage.read(first.getInputStream()).status()).isEqualTo(200);

      assertThat(all(proxy, "")).isEmpty();
      assertThat(proxy.notes())
          .containsExactly(entry("connections were refused, since too many were open", 1L));
    }
  }

  @Test
  void anEarlyAnswerThatClosesSaysSo() throws Exception {
    try (SocketServer server = answering("HTTP/1.1 401 No\r\nConnection: close\r\n\r\nno");
        Proxy proxy = Proxy.recording(to(server.url()));
        Socket client = send(proxy, PUT)) {
      assertThat(WireMessage.readHead(client.getInputStream())).contains("Connection: close");
    }
  }

  @Test
  void theTimeoutThatCutAResponseIsNamed() throws Exception {
    try (ScriptedServer server = new ScriptedServer((request, reply) -> reply.raw(CUT));
        Proxy proxy = Proxy.recording(to(server.url()).withTimeout(Duration.ofSeconds(2)))) {
      assertThat(all(proxy, GET)).endsWith("2\r\nok\r\n");
      assertThat(proxy.notes().keySet()).singleElement().asString().contains("--idle-timeout");
    }
  }

  @Test
  void aReadThatMakesTheTargetHangUpIsSentAgainOnlyOnce() throws Exception {
    int kept = 5;
    CountDownLatch allConnected = new CountDownLatch(kept);
    AtomicInteger fatal = new AtomicInteger();
    try (SocketServer server =
            new SocketServer(
                (socket, number) -> {
                  for (WireMessage request;
                      (request = WireMessage.read(socket.getInputStream())) != null; ) {
                    if (request.target().contains("/fatal")) {
                      fatal.incrementAndGet();
                      return;
                    }
                    allConnected.countDown();
                    allConnected.await();
                    new ScriptedServer.Reply(socket).raw("HTTP/1.1 204 No Content\r\n\r\n");
                  }
                });
        Proxy proxy = Proxy.recording(to(server.url()))) {
      // One client of HTTP/2 leaves several connections to the target idle.
      List<HttpRequestRecord> requests = new ArrayList<>();
      for (int i = 0; i <= kept; i++) {
        requests.add(
            HttpRequestRecord.builder()
                .id("r" + i)
                .timestamp(Instant.ofEpochSecond(i / kept))
                .method("GET")
                .uri(i < kept ? "/" : "/fatal")
                .build());
      }
      ReplaySummary summary =
          Replayer.to("http://127.0.0.1:" + proxy.port())
              .httpVersions(HttpVersions.HTTP_2)
              .build()
              .replay(HttpRequestRecordReader.of(requests));
      assertThat(summary.total().statuses()).isEqualTo(Map.of(204, 5L, 502, 1L));
      assertThat(fatal).hasValue(2);
    }
  }

  @Test
  void aForwardProxysRefusalIsNotBlamedOnTheTarget() throws Exception {
    try (SocketServer via = answering("HTTP/1.1 407 No\r\nContent-Length: 0\r\n\r\n");
        Proxy proxy =
            Proxy.recording(
                to("http://127.0.0.1:" + ScriptedServer.closedPort()).withVia(via.url()))) {
      assertThat(all(proxy, GET)).startsWith("HTTP/1.1 502 ");
      assertThat(proxy.notes().keySet())
          .singleElement()
          .asString()
          .contains("answered 407; check the user and password");
    }
  }
}
