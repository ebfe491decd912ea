package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.RecordKind;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.testing.Browser;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.net.ConnectException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DaemonIT extends RoutesTestBase {
  @Test
  void theScannerIsAnsweredAndArchivedAndShownInABrowser() throws Exception {
    int control = Prerequisites.freePort();
    int port = Prerequisites.freePort();
    Program daemon = runExample("scanner", 28021, control, 3333, port);
    try (DatagramSocket scanner = new DatagramSocket()) {
      scanner.connect(loopback(port));
      scanner.setSoTimeout(30_000);
      for (String sent : List.of("<b>", "\2A1\r", "\2A1\r\2B2\r")) {
        scanner.send(new DatagramPacket(sent.getBytes(UTF_8), sent.length()));
      }
      for (String answer : List.of("\2OK\r", "\2AGAIN\r", "\2OK\r")) {
        DatagramPacket packet = new DatagramPacket(new byte[20], 20);
        scanner.receive(packet);
        assertThat(new String(packet.getData(), 0, packet.getLength(), UTF_8)).isEqualTo(answer);
      }
    }
    eventually(
        () ->
            assertThat(http("GET", "127.0.0.1:" + control + "/metrics", "").body())
                .contains(
                    "hrrs_records_delivered_total{route=\"archive\"} 3",
                    "hrrs_records_delivered_total{route=\"scanner\"} 3",
                    "hrrs_route_up{route=\"scanner\"} 1"));
    assertThat(
            Browser.evaluate(
                write("page.html", http("GET", "127.0.0.1:" + control + "/", "").body()),
                "return page.querySelector('h1').innerText + '|' + [...page.querySelector('tbody"
                    + " tr').cells].map(cell => cell.innerText)"))
        .isEqualTo("2 of 2 routes running|scanner,running,4,3,0,1,0");
    assertThat(stop(daemon))
        .contains(
            "scanner: 4 read = 3 written + 0 filtered + 1 skipped (does not fit the telegram: 1)",
            "archive: 3 read = 3 written",
            "offset 0");
    assertThat(values("etc/scans-*.csv.gz", "barcode")).containsExactly("A1", "A1", "B2");
  }

  @Test
  void aPlatformStartsAndStopsRoutesWithItsToken() throws Exception {
    int port = Prerequisites.freePort();
    ScriptedServer target = ending(new ScriptedServer());
    write("token", "let-me-in\n");
    Program daemon =
        run(
"""
control: {listen: 0, token: "file:token"}
routes:
  record: {enabled: false, command: proxy, listen: %d, target: "%s", output: traffic.csv}
  again: {enabled: false, command: replay, input: traffic.csv, target: "%s"}
"""
                .formatted(port, target.url(), target.url()));
    String routes = "127.0.0.1:" + daemon.awaitError("control is on port (\\d+)") + "/routes/";
    String[] token = {"Authorization", "Bearer let-me-in"};
    assertThat(
            http("PUT", routes + "record?enabled=true", "", "Authorization", "Bearer other")
                .statusCode())
        .isEqualTo(401);
    assertThat(http("PUT", routes + "other?enabled=true", "", token).statusCode()).isEqualTo(404);
    assertThat(http("PUT", routes + "record?enabled=true&output=x", "", token).statusCode())
        .isEqualTo(400);
    assertThatThrownBy(() -> http("GET", "127.0.0.1:" + port + "/early", ""))
        .isInstanceOf(ConnectException.class);
    assertThat(json(http("PUT", routes + "record?enabled=true", "", token).body()).text("state"))
        .isEqualTo("running");
    http("GET", "127.0.0.1:" + port + "/one", "");
    http("PUT", routes + "record?enabled=true&duration=100ms", "", token);
    eventually(
        () ->
            assertThat(json(http("GET", routes + "record", "", token).body()).text("state"))
                .isEqualTo("off"));
    http("PUT", routes + "again?enabled=true", "", token);
    eventually(
        () ->
            assertThat(json(http("GET", routes + "again", "", token).body()).text("state"))
                .isEqualTo("finished"));
    assertThat(target.targets()).containsExactly("/one", "/one");
    stop(daemon);
  }

  @Test
  void aRouteThatFailsIsRestartedAndTheOthersGoOn() throws Exception {
    int port = Prerequisites.freePort();
    write("blocker", "");
    write("odd.js", "function edit(r) { if (r.fields.n === 1) throw new Error('odd'); return r; }");
    Program daemon =
        run(
"""
control: 0
routes:
  in: {input: "raw-tcp://:%d", telegram: "%s", script: odd.js, output: [route://good, route://bad]}
  good: {output: good.jsonl}
  bad: {output: blocker/bad.jsonl}
"""
                .formatted(port, LINES));
    String control = "127.0.0.1:" + daemon.awaitError("control is on port (\\d+)");
    exchange(loopback(port), lines(0, 3));
    eventually(() -> assertThat(values("etc/good.jsonl", "n")).containsExactly(0L, 2L));
    JsonObject bad =
        json(http("GET", control + "/routes", "").body()).object("routes").object("bad");
    assertThat(bad.number("restarts")).isPositive();
    assertThat(bad.text("lastFailure")).contains("is not a directory");
    assertThat(http("GET", control + "/routes", "", "X-Forwarded-For", "192.0.2.1").statusCode())
        .isEqualTo(403);
    Files.delete(directory.resolve("etc/blocker"));
    assertThat(stop(daemon))
        .contains(
            "odd.js:1",
            "in: 3 read = 2 written + 0 filtered + 1 skipped",
            "bad: in all, 2 read = 2 delivered");
    assertThat(values("etc/blocker/bad.jsonl", "n")).containsExactly(0L, 2L);
  }

  @Test
  void aSignalDrainsWhatWasSentThroughEveryRoute() throws Exception {
    int port = Prerequisites.freePort();
    int inner = Prerequisites.freePort();
    Program daemon =
        run(
"""
routes:
  first: {input: "raw-tcp://:%d", framing: line, output: "raw-tcp://:%d"}
  second: {input: "raw-tcp://:%d", telegram: "%s", output: route://last}
  last: {output: all.csv}
"""
                .formatted(port, inner, inner, LINES));
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.getOutputStream().write(lines(0, 60_000).getBytes(UTF_8));
    }
    assertThat(stop(daemon)).contains("last: 60000 read = 60000 written");
    assertThat(values("etc/all.csv", "n")).isEqualTo(numbers(60_000));
  }

  @Test
  void routesOverFilesEndByThemselves() throws Exception {
    write("a.txt", "\ufeff" + lines(0, 2));
    write("b.txt", lines(2, 4));
    write(
        "twice.py",
"""
import json, sys
for line in sys.stdin:
    record = json.loads(line)
    print(json.dumps([record, {**record, "topic": "copies"}] if record["fields"]["n"] else None), flush=True)
""");
    write(
        "routes.yaml",
"""
routes:
  a: {input: a.txt, telegram: &lines "%s", output: route://both}
  b: {input: b.txt, telegram: *lines, output: route://both}
  both: {process: python3 twice.py, output: both.jsonl}
"""
            .formatted(LINES));
    Prerequisites.program("python3");
    assertThat(succeed("run etc/routes.yaml").err())
        .contains("both: 4 read + 3 added = 6 written + 1 filtered");
    assertThat(records("etc/both.jsonl"))
        .filteredOn(record -> record.kind() == RecordKind.MQTT)
        .extracting(record -> record.uri() + record.fields().get("n"))
        .containsExactlyInAnyOrder("copies1", "copies2", "copies3");
  }

  @Test
  void theGuardDeniesADifferenceAndThreeCallsBecomeOne() throws Exception {
    int guard = Prerequisites.freePort();
    int merging = Prerequisites.freePort();
    ScriptedServer payments =
        ending(new ScriptedServer((request, reply) -> reply.send(200, "paid")));
    List<Integer> instances = new ArrayList<>();
    for (String secret : List.of("no", "no", "leak")) {
      instances.add(
          ending(
                  new ScriptedServer(
                      (request, reply) -> {
                        if (request.target().equals("/buy")) {
                          URLConnection charge =
                              URI.create("http://127.0.0.1:" + merging + "/charge")
                                  .toURL()
                                  .openConnection();
                          charge.setDoOutput(true);
                          charge.getOutputStream().write("amount=5".getBytes(UTF_8));
                          reply.send(
                              200, new String(charge.getInputStream().readAllBytes(), UTF_8));
                        } else {
                          reply.send(200, secret);
                        }
                      }))
              .port());
    }
    Program daemon =
        runExample(
            "guard",
            8080,
            guard,
            8081,
            instances.get(0),
            8082,
            instances.get(1),
            8083,
            instances.get(2),
            9000,
            merging,
            9090,
            payments.port(),
            "timeout: 1s",
            "timeout: 2s");
    assertThat(http("GET", "127.0.0.1:" + guard + "/buy", "").body()).isEqualTo("paid");
    assertThat(payments.targets()).containsExactly("/charge");
    assertThat(http("GET", "127.0.0.1:" + guard + "/exploit", "").statusCode()).isEqualTo(502);
    daemon.terminate();
    assertThat(daemon.await().out()).contains("route guard", "route payments");
  }
}
