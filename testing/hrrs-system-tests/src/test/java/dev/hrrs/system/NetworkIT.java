package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * What the network core does for a whole process: its heap, its disk, its names and its metrics.
 */
class NetworkIT extends Shell {

  private static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).until(condition);
  }

  private static Socket connect(int port) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(60_000);
    return socket;
  }

  private static WireMessage get(Socket socket, String target) throws IOException {
    socket
        .getOutputStream()
        .write(("GET " + target + " HTTP/1.1\r\nHost: shop.test\r\n\r\n").getBytes(ISO_8859_1));
    return WireMessage.read(socket.getInputStream());
  }

  private static List<String> metrics(int port) throws IOException {
    try (Socket socket = connect(port)) {
      return get(socket, "/metrics").body().lines().toList();
    }
  }

  private Program proxy(int port, ScriptedServer target, String flags) throws IOException {
    Program proxy =
        start("hrrs proxy --listen " + port + " --target " + target.url() + " " + flags);
    eventually(() -> proxy.errSoFar().contains("listening"));
    return proxy;
  }

  @Test
  void theProxyHoldsTenThousandIdleClients() throws Exception {
    int port = ScriptedServer.closedPort();
    int metricsPort = ScriptedServer.closedPort();
    List<Socket> clients = new ArrayList<>();
    try (ScriptedServer target = new ScriptedServer();
        Program proxy = proxy(port, target, "-o out.csv --metrics-listen " + metricsPort)) {
      for (int i = 0; i < 10_000; i++) {
        clients.add(connect(port));
        assertThat(get(clients.get(i), "/").status()).isEqualTo(200);
      }
      assertThat(metrics(metricsPort)).contains("hrrs_connections 10000");
      for (Socket client : clients) {
        assertThat(get(client, "/").status()).isEqualTo(200);
        client.close();
      }
      proxy.terminate();
      assertThat(proxy.await().err()).contains("20000 read = 20000 written");
    } finally {
      for (Socket client : clients) {
        client.close();
      }
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskCostsRecordsAndNoTraffic() throws Exception {
    int port = ScriptedServer.closedPort();
    try (ScriptedServer target = new ScriptedServer();
        Program proxy = proxy(port, target, "-o /dev/full");
        Socket client = connect(port)) {
      assertThat(get(client, "/").status()).isEqualTo(200);
      eventually(() -> proxy.errSoFar().contains("No space left"));
      for (int i = 1; i < 500; i++) {
        assertThat(get(client, "/").status()).isEqualTo(200);
      }
      proxy.terminate();
      Program.Result result = proxy.await();
      assertThat(result.err()).contains("500 read = 0 written + 0 filtered + 500 skipped");
      assertThat(result.code()).isEqualTo(2);
    }
  }

  @Test
  void aReplayServesItsMetricsWhileItRuns() throws Exception {
    store("in.csv", Traffic.records(0, 3));
    int port = ScriptedServer.closedPort();
    try (ScriptedServer target =
            new ScriptedServer(
                (request, reply) -> {
                  // The third gets no answer, which keeps the run going.
                  if (!request.target().equals("/2")) {
                    reply.send(request.target().equals("/0") ? 200 : 503, "");
                  }
                });
        Program replay =
            start(
                "hrrs replay -i in.csv --timeout 2m --metrics-listen %d --target %s"
                    .formatted(port, target.url()))) {
      eventually(() -> target.requests().size() == 3);
      String labels = "{target=\"" + target.url() + "\"";
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(
              () ->
                  assertThat(metrics(port))
                      .contains(
                          "hrrs_requests_total" + labels + ",outcome=\"200\"} 1",
                          "hrrs_requests_total" + labels + ",outcome=\"503\"} 1",
                          "hrrs_request_latency_seconds_count" + labels + "} 2"));
      replay.kill();
    }
  }

  @Test
  void theMirrorTakesH2c() throws Exception {
    int port = ScriptedServer.closedPort();
    try (Program mirror = start("hrrs distill -i mirror://127.0.0.1:" + port + " -o out.csv")) {
      String call =
          "curl -s --http2-prior-knowledge -d hello -w '%{http_version} %{http_code}'"
              + " http://127.0.0.1:";
      eventually(() -> run(call + port + "/a").out().equals("2 204"));
      mirror.terminate();
      assertThat(mirror.await().err()).contains("1 read = 1 written");
    }
    assertThat(load("out.csv"))
        .extracting(HttpRequestRecord::uri, record -> record.payload().text())
        .containsExactly(tuple("/a", "hello"));
  }

  private void pointNameAt(String... addresses) throws IOException {
    Files.move(
        Files.write(
            directory.resolve("hosts.new"),
            List.of(addresses).stream().map(address -> address + " shop.test").toList()),
        directory.resolve("hosts"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  private static ScriptedServer serverAt(String address, int port) throws IOException {
    return new ScriptedServer(
        new ServerSocket(port, 50, InetAddress.getByName(address)),
        (request, reply) -> reply.send(200, ""));
  }

  /** Only Linux has all of 127/8. Nothing listens on 127.0.0.2. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void everyAddressIsUsedAndTheNameIsFollowed() throws Exception {
    store("in.csv", Traffic.records(0, 100));
    int port = ScriptedServer.closedPort();
    pointNameAt("127.0.0.2", "127.0.0.3", "127.0.0.4");
    String arguments =
        "-Djdk.net.hosts.file=hosts -Dsun.net.inetaddr.ttl=1 -jar %s replay -i in.csv --rate 50"
            + " --loop --duration 2m --fail-if errors>0 --target http://shop.test:%d";
    try (ScriptedServer first = serverAt("127.0.0.3", port);
        ScriptedServer second = serverAt("127.0.0.4", port);
        ScriptedServer later = serverAt("127.0.0.5", port);
        Program replay =
            Program.java(
                directory,
                (Object[]) arguments.formatted(Program.packagedJar("hrrs"), port).split(" "))) {
      eventually(() -> first.requests().size() > 10 && second.requests().size() > 10);
      pointNameAt("127.0.0.5");
      eventually(() -> later.requests().size() > 10);
      int before = first.requests().size() + second.requests().size();
      eventually(() -> later.requests().size() > 30);
      assertThat(first.requests().size() + second.requests().size()).isEqualTo(before);
      replay.terminate();
      assertThat(replay.await().out()).contains("200").doesNotContain("refused");
    }
  }

  @Test
  void aRehearsalSendsTheTargetNothing() throws Exception {
    store("in.csv", Traffic.records(0, 6000));
    try (ScriptedServer target = new ScriptedServer()) {
      run(
          "JDK_JAVA_OPTIONS=-Xlog:class+load:file=classes.log hrrs replay -i in.csv --rate 2500"
              + " --connections 8 --target "
              + target.url());
      assertThat(Files.readString(directory.resolve("classes.log"))).contains("RehearsalStub");
      assertThat(target.targets()).hasSize(6000).doesNotHaveDuplicates();
    }
  }

  @Test
  void aSenderLoadsNoNetty() throws Exception {
    store("in.csv", Traffic.records(0, 3));
    String location = "tcp://127.0.0.1:" + ScriptedServer.closedPort();
    try (Program receiver = start("hrrs distill --limit 3 -o out.csv -i " + location)) {
      run(
          "JDK_JAVA_OPTIONS=-Xlog:class+load:file=classes.log hrrs distill -i in.csv -o "
              + location);
      assertThat(receiver.await().err()).contains("3 read = 3 written");
    }
    assertThat(Files.readAllLines(directory.resolve("classes.log")))
        .anyMatch(line -> line.contains(" dev.hrrs.transport."))
        .noneMatch(line -> line.contains(" io.netty."));
  }
}
