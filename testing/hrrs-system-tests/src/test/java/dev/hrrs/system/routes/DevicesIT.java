package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.SocketServer;
import java.math.BigDecimal;
import java.net.URI;
import java.net.UnixDomainSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class DevicesIT extends RoutesTestBase {
  @Test
  void everyListenerAnswersItsPeer() throws Exception {
    int tcp = Prerequisites.freePort();
    int web = Prerequisites.freePort();
    int mirror = Prerequisites.freePort();
    write(
        "upper.js",
"""
function edit(r) {
  if (r.uri === '/drop') return null;
  if (r.method === 'POST') r.response = {status: 201, headers: {'X-Seen': r.uri}, json: {got: r.text}};
  else r.text = r.text.toUpperCase();
  return r;
}\
""");
    Program daemon =
        run(
"""
routes:
  in:
    input: ["raw-tcp://:%d", "unix://%s/s", "ws://:%d/chat?listen", "mirror://127.0.0.1:%d"]
    framing: line
    output: route://answer
  answer: {script: upper.js, output: "reply://"}
"""
                .formatted(tcp, directory, web, mirror));
    assertThat(exchange(loopback(tcp), "a\nb\nc")).isEqualTo("A\nB\nC");
    assertThat(exchange(UnixDomainSocketAddress.of(directory.resolve("s")), "d\ne"))
        .isEqualTo("D\nE");
    CompletableFuture<String> heard = new CompletableFuture<>();
    HttpClient.newHttpClient()
        .newWebSocketBuilder()
        .buildAsync(
            URI.create("ws://127.0.0.1:" + web + "/chat"),
            new WebSocket.Listener() {
              @Override
              public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
                heard.complete(text.toString());
                return null;
              }
            })
        .get()
        .sendText("f\u00e9", true)
        .get();
    assertThat(heard.get(30, TimeUnit.SECONDS)).isEqualTo("F\u00c9");
    HttpResponse<String> answer = http("POST", "127.0.0.1:" + mirror + "/x", "g");
    assertThat(
            answer.statusCode() + answer.body() + answer.headers().firstValue("X-Seen").orElse(""))
        .isEqualTo("201{\"got\":\"g\"}/x");
    assertThat(http("GET", "127.0.0.1:" + mirror + "/drop", "").statusCode()).isEqualTo(204);
    assertThat(stop(daemon)).contains("answer: 8 read = 7 written + 1 filtered");
    assertThat(directory.resolve("s")).doesNotExist();
  }

  @Test
  void everySenderDeliversAndOutlastsItsPeersRestart() throws Exception {
    Certificates tls = Certificates.create(directory, "peer");
    Path socket = directory.resolve("s");
    int tcp = Prerequisites.freePort();
    int web = Prerequisites.freePort();
    String receive =
        "distill --telegram "
            + LINES
            + " -i raw-tcp://:"
            + tcp
            + "?cert=peer.crt&key=peer.key -i wss://:"
            + web
            + "/in?listen&cert=peer.crt&key=peer.key -i udp://:"
            + tcp
            + " -i unix://"
            + socket
            + " -o got.csv";
    AtomicInteger calls = new AtomicInteger();
    ScriptedServer hook =
        ending(
            new ScriptedServer(
                (request, reply) ->
                    reply.send(
                        calls.incrementAndGet() == 1 ? 503 : calls.get() == 3 ? 400 : 204, "")));
    Program receiver = start(receive);
    receiver.awaitError("(listening on unix)");
    Program sender =
        start(
            "distill -i - --telegram " + LINES + " --ca-cert",
            tls.certificate(),
            "-o",
            "raw-tcp://127.0.0.1:" + tcp,
            "-o",
            "wss://127.0.0.1:" + web + "/in",
            "-o",
            "udp://:" + tcp,
            "-o",
            "unix://" + socket,
            "-o",
            hook.url() + "/hook?k=1");
    feed(sender, 0, 2);
    eventually(() -> assertThat(records("got.csv")).hasSize(8));
    stop(receiver);
    receiver = start(receive);
    receiver.awaitError("(listening on unix)");
    feed(sender, 2, 3);
    sender.input().close();
    assertThat(succeeded(sender).err())
        .contains(
            "refused it: it answered 400",
            "3 read = 2 written + 0 filtered + 1 skipped (refused by the store: 1)");
    stop(receiver);
    assertThat(
            records("got.csv").stream()
                .collect(
                    Collectors.groupingBy(
                        HttpRequestRecord::scheme,
                        Collectors.mapping(
                            record -> record.fields().get("n"), Collectors.toList()))))
        .isEqualTo(
            Map.of("tcp", numbers(3), "wss", numbers(3), "udp", numbers(3), "unix", numbers(3)));
    assertThat(hook.targets()).hasSize(4).containsOnly("/hook?k=1");
  }

  @Test
  void aStoreThatRefusesEveryRequestFailsTheRun() throws Exception {
    ScriptedServer server =
        ending(
            new ScriptedServer(
                (request, reply) ->
                    reply.send(400, "Client sent an HTTP request to an HTTPS server.")));
    write("n.txt", lines(0, 4));
    assertThat(
            start(
                    "distill -i etc/n.txt --telegram "
                        + LINES
                        + " -o influx://127.0.0.1:"
                        + server.port()
                        + "/d")
                .await()
                .code())
        .isEqualTo(2);
    assertThat(server.requests()).hasSize(1);
  }

  @Test
  void aWebSocketInputConnectsAgain() throws Exception {
    ScriptedServer server =
        ending(
            new ScriptedServer(
                (request, reply) -> {
                  Headers agreed =
                      WebSocketEndpoint.accepting(
                          Headers.of("Sec-WebSocket-Key", request.header("Sec-WebSocket-Key")));
                  reply.raw(
                      "HTTP/1.1 101 OK\r\n"
                          + "Upgrade: websocket\r\n"
                          + "Connection: Upgrade\r\n"
                          + "Sec-WebSocket-Accept: "
                          + agreed.first("Sec-WebSocket-Accept")
                          + "\r\n\r\n\201\2hi");
                  reply.hangUp();
                }));
    succeed("distill --limit 3 -o got.csv -i ws://127.0.0.1:" + server.port() + "/feed?key=1");
    assertThat(records("got.csv"))
        .extracting(record -> record.uri() + record.payload().text())
        .containsExactly("/feedhi", "/feedhi", "/feedhi");
    assertThat(server.targets()).containsOnly("/feed?key=1");
  }

  @Test
  void aModbusDeviceIsPolled() throws Exception {
    SocketServer device =
        ending(
            new SocketServer(
                (socket, number) -> {
                  byte[] request = socket.getInputStream().readNBytes(12);
                  if (number != 2
                      && HexFormat.of().formatHex(request).endsWith("00000006010300000002")) {
                    socket.getOutputStream().write(request, 0, 2);
                    socket
                        .getOutputStream()
                        .write(
                            HexFormat.of()
                                .parseHex(
                                    number == 1 ? "00000007010304fffb03f5" : "00000003018302"));
                  }
                }));
    Program daemon =
        runExample("modbus-poll", ":502", ":" + device.port(), "every=1s", "every=200ms");
    eventually(() -> assertThat(records("etc/registers.jsonl")).hasSizeGreaterThan(1));
    daemon.awaitError("(the poll got no answer|its answer is empty)");
    daemon.terminate();
    daemon.await();
    assertThat(records("etc/registers.jsonl"))
        .extracting(HttpRequestRecord::fields)
        .contains(
            Map.of(
                "transaction",
                1L,
                "unit",
                1L,
                "function",
                3L,
                "temperature",
                -5L,
                "pressure",
                1013L),
            Map.of("transaction", 3L, "unit", 1L, "function", 131L, "exception", 2L));
  }

  @Test
  void fieldsSurviveBothFormatsAndAScriptAndAreRedacted() throws Exception {
    Files.write(
        directory.resolve("in.bin"),
        ("\377\376" + "\377".repeat(8) + "0.10000000000000000001,\"hunter2-hunter2\"\1\2")
            .getBytes(ISO_8859_1));
    String layout = "blob2#raw,be8#big,fixp#exact,sep1,str#password,be1@2#pair";
    write(
        "touch.js",
        "function edit(r) { r.fields.next = r.fields.big + 1n; r.fields.deep = {a: [1]}; return r;"
            + " }");
    succeed("distill -i in.bin -o a.csv -s etc/touch.js --telegram", layout);
    succeed("distill -i a.csv -o b.jsonl");
    assertThat(records("b.jsonl"))
        .isEqualTo(records("a.csv"))
        .singleElement()
        .extracting(HttpRequestRecord::fields)
        .isEqualTo(
            Map.of(
                "raw",
                Payload.of(new byte[] {-1, -2}),
                "big",
                new BigDecimal("18446744073709551615"),
                "exact",
                new BigDecimal("0.10000000000000000001"),
                "password",
                "hunter2-hunter2",
                "pair",
                List.of(1L, 2L),
                "next",
                new BigDecimal("18446744073709551616"),
                "deep",
                "{\"a\":[1]}"));
    succeed("distill -i b.jsonl -o c.jsonl --redact credentials");
    assertThat(records("c.jsonl"))
        .singleElement()
        .satisfies(
            record -> {
              assertThat(record.fields().get("password"))
                  .isNotNull()
                  .isNotEqualTo("hunter2-hunter2");
              assertThat(record.payload().size()).isZero();
            });
  }
}
