package dev.hrrs.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.http.Tls;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyTest {
  private final BlockingQueue<HttpRequestRecord> records = new LinkedBlockingQueue<>();

  private ProxySettings to(ScriptedServer server) {
    return ProxySettings.to(server.url()).withRecorder(records::add);
  }

  private static Socket send(Proxy proxy, String octets) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), proxy.port());
    socket.getOutputStream().write(octets.getBytes(ISO_8859_1));
    return socket;
  }

  private static WireMessage call(Proxy proxy, String start, String headers, String body)
      throws IOException {
    try (Socket socket =
        send(
            proxy,
            start
                + " HTTP/1.1\r\nHost: shop.test\r\n"
                + headers
                + "Content-Length: "
                + body.length()
                + "\r\n\r\n"
                + body)) {
      return WireMessage.read(socket.getInputStream());
    }
  }

  @Test
  void itStreamsAndRecords() throws Exception {
    Semaphore next = new Semaphore(0);
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) -> {
                  reply.raw("HTTP/1.0 200 OK\r\n\r\nfirst");
                  next.acquire();
                  reply.raw("last");
                  reply.hangUp();
                });
        Proxy proxy = Proxy.recording(to(server));
        Socket client =
            send(
                proxy,
                String.join(
                    "\r\n",
                    "PUT /a|b HTTP/1.1",
                    "Host: h",
                    "Transfer-Encoding: chunked",
                    "",
                    "2;x",
                    "hi",
                    "0",
                    "",
                    ""))) {
      String head = WireMessage.readHead(client.getInputStream());
      assertThat(new String(client.getInputStream().readNBytes(10), UTF_8))
          .isEqualTo("5\r\nfirst\r\n");
      next.release();
      assertThat(WireMessage.readBody(head, client.getInputStream())).isEqualTo("last");
      assertThat(server.requests())
          .extracting(
              WireMessage::target, WireMessage::body, request -> request.header("X-Forwarded-For"))
          .containsExactly(tuple("/a|b", "hi", "127.0.0.1"));
      HttpRequestRecord record = records.take();
      assertThat(List.of(record.payload(), record.response().payload()))
          .containsExactly(Payload.of("hi"), Payload.of("firstlast"));
    }
  }

  @Test
  void theEventsThatPassedBeforeAClientLeftAreRecorded() throws Exception {
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) -> {
                  reply.raw("HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n");
                  for (int i = 0; i < 2000; i++) {
                    reply.raw("data: " + i + "\n\n");
                    Thread.sleep(10);
                  }
                });
        Proxy proxy = Proxy.recording(to(server))) {
      try (Socket client = send(proxy, "GET /events HTTP/1.1\r\nHost: h\r\n\r\n")) {
        WireMessage.readHead(client.getInputStream());
        client.getInputStream().readNBytes(50);
      }
      Payload events = records.take().response().payload();
      assertThat(events.text()).startsWith("data: 0\n\ndata: 1\n\ndata: 2\n\n");
      assertThat(events.state()).isEqualTo(Payload.State.CUT);
    }
  }

  @Test
  void anUpgradePassesThrough() throws Exception {
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) -> {
                  reply.raw(
                      "HTTP/1.1 101 Go\r\nUpgrade: " + request.header("Upgrade") + "\r\n\r\n!");
                  reply.socket().getInputStream().transferTo(reply.socket().getOutputStream());
                });
        Proxy proxy = Proxy.recording(to(server));
        Socket client =
            send(
                proxy,
                String.join(
                    "\r\n",
                    "GET / HTTP/1.1",
                    "Connection: keep-alive, Upgrade",
                    "Upgrade: websocket",
                    "",
                    ""))) {
      assertThat(WireMessage.readHead(client.getInputStream()))
          .contains("101", "Upgrade: websocket");
      client.getOutputStream().write('?');
      assertThat(client.getInputStream().readNBytes(2)).containsExactly('!', '?');
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Transfer-Encoding: chunked\r\n",
        "Content-Length: 2\r\n",
        "Transfer-Encoding : chunked\r\n",
        "X: a\r\n Transfer-Encoding: chunked\r\n",
        "X: a\nY: b\r\n",
        "Host: other\r\n"
      })
  void ambiguousFramingIsRefused(String headers) throws IOException {
    try (ScriptedServer server = new ScriptedServer();
        Proxy proxy = Proxy.recording(to(server))) {
      assertThat(call(proxy, "POST /", headers, "x").status()).isEqualTo(400);
      assertThat(server.requests()).isEmpty();
    }
  }

  @Test
  void tlsIsTakenOnBothSides(@TempDir Path directory) throws Exception {
    Certificates files = Certificates.create(directory, "own");
    SSLContext tls =
        Tls.builder().trust(files.certificate()).identity(files.certificate(), files.key()).build();
    try (ScriptedServer server =
            new ScriptedServer(
                tls.getServerSocketFactory()
                    .createServerSocket(0, 8, InetAddress.getLoopbackAddress()),
                (request, reply) -> reply.send(200, "hi"));
        Proxy proxy =
            Proxy.recording(
                ProxySettings.to("https://127.0.0.1:" + server.port())
                    .withServerTls(tls)
                    .withClientTls(tls)
                    .withRecorder(records::add));
        Socket client =
            tls.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), proxy.port())) {
      client.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8));
      assertThat(WireMessage.read(client.getInputStream()).body() + records.take().scheme())
          .isEqualTo("hihttps");
    }
  }

  /** Takes only the cookie and the token that it issued itself. */
  private static ScriptedServer shop(String name, String secret) throws IOException {
    return new ScriptedServer(
        (request, reply) -> {
          if (request.target().equals("/login")) {
            reply.send(
                200,
                "<input type=hidden name=csrf value=t" + name + ">",
                "Content-Type: text/html",
                "Set-Cookie: sid=s" + name);
          } else {
            reply.send(
                request.header("Cookie").equals("sid=s" + name)
                        && request.header("X-CSRF-Token").equals("t" + name)
                    ? 200
                    : 403,
                request.target().equals("/secret") ? secret : "at 10:00:0" + name.length());
          }
        });
  }

  private static List<String> visit(Proxy proxy) throws IOException {
    List<String> seen =
        new ArrayList<>(List.of(call(proxy, "GET /login", "", "").header("Set-Cookie")));
    for (String path : List.of("/me", "/secret")) {
      WireMessage answer =
          call(proxy, "POST " + path, "Cookie: sid=sa\r\nX-CSRF-Token: ta\r\n", "");
      seen.add(answer.status() + " " + answer.body());
    }
    return seen;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachInstanceGetsItsOwnTokensAndOnlyARealDifferenceCounts(boolean enforce)
      throws IOException {
    try (ScriptedServer first = shop("a", "one");
        ScriptedServer second = shop("bb", "one");
        ScriptedServer third = shop("ccc", "leak")) {
      Diff diff = Diff.of(second.url()).candidate(third.url());
      Proxy proxy = enforce ? Proxy.enforcing(to(first), diff) : Proxy.shadowing(to(first), diff);
      assertThat(visit(proxy))
          .containsExactly(
              "sid=sa",
              "200 at 10:00:01",
              enforce ? "502 " + ProxySettings.to("").denialPage() : "200 one");
      assertThat(proxy.finish().findings())
          .extracting(Finding::group, Finding::candidate)
          .containsExactly(tuple("secret", "leak"));
    }
  }

  @Test
  void aDeadCandidateCostsAShadowNothingAndStopsAGuard() throws IOException {
    try (ScriptedServer first = shop("a", "one");
        Proxy guard =
            Proxy.enforcing(to(first), Diff.of("127.0.0.1:" + ScriptedServer.closedPort()))) {
      Proxy shadow =
          Proxy.shadowing(to(first), Diff.of("127.0.0.1:" + ScriptedServer.closedPort()));
      assertThat(visit(shadow)).endsWith("200 one");
      assertThat(shadow.finish().errors())
          .singleElement()
          .asString()
          .contains("3 requests", "refused");
      assertThat(call(guard, "GET /login", "", "").status()).isEqualTo(502);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a a a,false,200,a,",
    "a b a,false,200,a,line 1",
    "a b a,true,502,,line 1",
    "a a,true,502,,call"
  })
  void aCallThatSeveralMakeIsSentOnce(
      String bodies, boolean enforce, int status, String sent, String finding) throws Exception {
    ExecutorService callers = Executors.newCachedThreadPool();
    try (ScriptedServer backend = new ScriptedServer()) {
      Proxy proxy =
          Proxy.merging(
              to(backend),
              Diff.of(backend.url()),
              3,
              Duration.ofSeconds(finding == null ? 60 : 2),
              enforce);
      for (Future<WireMessage> answer :
          callers.invokeAll(
              Arrays.stream(bodies.split(" ", -1))
                  .<Callable<WireMessage>>map(
                      body ->
                          () ->
                              call(
                                  proxy,
                                  "POST /pay",
                                  "X-Request-Id: " + UUID.randomUUID() + "\r\n",
                                  body))
                  .toList())) {
        assertThat(answer.get().status()).isEqualTo(status);
      }
      assertThat(backend.requests())
          .map(WireMessage::body)
          .isEqualTo(Stream.ofNullable(sent).toList());
      assertThat(proxy.finish().findings())
          .map(Finding::path)
          .isEqualTo(Stream.ofNullable(finding).toList());
    } finally {
      callers.shutdown();
    }
  }

  @Test
  void aTargetThatClosesKeptConnectionsCostsNoRequest() throws IOException {
    try (ScriptedServer server =
            new ScriptedServer(
                (request, reply) -> {
                  reply.send(200, "");
                  reply.hangUp();
                });
        Proxy proxy = Proxy.recording(to(server));
        Socket client = send(proxy, "GET / HTTP/1.1\r\n\r\n".repeat(20))) {
      for (int i = 0; i < 20; i++) {
        assertThat(WireMessage.read(client.getInputStream()).status()).isEqualTo(200);
      }
    }
  }

  @Test
  void aLatecomerGetsTheAnswerAndAnotherUserDoesNot() throws IOException {
    try (ScriptedServer backend =
            new ScriptedServer(
                (request, reply) -> reply.send(200, request.header("Authorization")));
        Proxy proxy =
            Proxy.merging(to(backend), Diff.of(backend.url()), 3, Duration.ofSeconds(2), false)) {
      for (String user : List.of("a", "a", "b")) {
        assertThat(call(proxy, "POST /pay", "Authorization: " + user + "\r\n", "").body())
            .isEqualTo(user);
      }
      assertThat(backend.requests()).hasSize(2);
    }
  }

  @Test
  void theGuardDeniesALeakBesideNoiseButNotAnswersThatAgreeWhenAskedAgain() throws Exception {
    AtomicInteger asked = new AtomicInteger();
    Function<String, String> page = user -> "session " + UUID.randomUUID() + " of " + user;
    try (ScriptedServer first =
            new ScriptedServer((request, reply) -> reply.send(200, page.apply("ann")));
        ScriptedServer other =
            new ScriptedServer(
                (request, reply) ->
                    reply.send(
                        200,
                        page.apply(
                            request.target().equals("/leak") || asked.getAndIncrement() == 0
                                ? "root"
                                : "ann")));
        Proxy proxy = Proxy.enforcing(to(first), Diff.of(other.url()).baseline(first.url()))) {
      assertThat(call(proxy, "GET /slow", "", "").body()).endsWith("of ann");
      assertThat(call(proxy, "GET /leak", "", "").body()).contains("Request denied");

      DiffSummary summary = proxy.finish();
      assertThat(summary.findings()).extracting(Finding::group).containsExactly("leak");
      assertThat(summary.flaky()).extracting(Finding::group).containsExactly("slow");
    }
  }
}
