package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.SocketServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GorIT extends GorTestBase {
  private List<String> files(String prefix) throws IOException {
    try (Stream<Path> all = Files.list(directory)) {
      return all.map(file -> file.getFileName().toString())
          .filter(name -> name.startsWith(prefix))
          .sorted()
          .toList();
    }
  }

  @Test
  void chunksHoldTheSameBytesAndGoOnFromTheLastIndex() throws Exception {
    String all = store(200, 0, true);
    succeed("gor -input-file=in.log --output-file out.csv");
    assertThat(text("out_0.csv").split(SEPARATOR, -1)).hasSize(257);
    assertThat(text("out_0.csv") + text("out_1.csv")).isEqualTo(all);
    environment.add("TZ=Pacific/Kiritimati");
    ZoneId zone = ZoneId.of("Pacific/Kiritimati");
    String before = LocalDate.now(zone).toString();
    succeed(
        "gor --input-file in.log --output-file out.csv --output-file day-%Y-%m-%d.gz"
            + " --output-file-queue-limit 0");
    assertThat(files("out")).containsExactly("out_0.csv", "out_1.csv", "out_2.csv");
    assertThat(text("out_2.csv")).isEqualTo(all);
    assertThat(files("day"))
        .isSubsetOf("day-" + before + "_0.gz", "day-" + LocalDate.now(zone) + "_0.gz");
    assertThat(records("day-*")).hasSize(200);
    succeed("gor --input-file in.log --output-file one.gor --output-file-append true");
    assertThat(text("one.gor")).isEqualTo(all);
  }

  @Test
  void aLoopEndsAtTheSizeLimit() throws Exception {
    store(3, 1, false);
    succeed(
        "gor --input-file in.log --input-file-loop --output-file out.gor --output-file-append"
            + " --output-file-max-size-limit 10kb");
    assertThat(Files.size(directory.resolve("out.gor"))).isBetween(10_240L, 10_400L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aLoopSendsAsItReadsAndAStopIsItsEnd(int requests) throws Exception {
    store(requests, 5, false);
    ScriptedServer target = ending(new ScriptedServer());
    Program.Result result =
        succeed(
            "gor --input-file in.log|1000% --input-file-loop --exit-after 2s --output-http "
                + target.url());
    assertThat(target.requests()).hasSizeGreaterThan(requests);
    assertThat(result.out() + result.err()).doesNotContain("out of order", "before its end");
  }

  @Test
  void aReplayedResponseIsPrettifiedAndBearsTheTimeOfTheReplay() throws Exception {
    store(1, 0, false);
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(zipped)) {
      gzip.write("live".getBytes(UTF_8));
    }
    ScriptedServer target =
        ending(
            new ScriptedServer(
                (request, reply) ->
                    reply.raw(
                        "HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: "
                            + zipped.size()
                            + "\r\n\r\n"
                            + zipped.toString(ISO_8859_1))));
    String line =
        "gor --input-file in.log --prettify-http --output-http-track-response --output-http "
            + target.url();
    Instant start = Instant.now();
    String printed = succeed(line + " --output-stdout").out();
    succeed(line, "--middleware", "tee heard.hex");
    for (Stream<String> messages :
        List.of(
            Stream.of(printed.split(SEPARATOR, -1)),
            text("heard.hex")
                .lines()
                .map(hex -> new String(HexFormat.of().parseHex(hex), UTF_8)))) {
      String replayed =
          messages.filter(message -> message.startsWith("3 ")).findFirst().orElseThrow();
      assertThat(replayed).endsWith("\r\nContent-Length: 4\r\n\r\nlive").doesNotContain("gzip");
      assertThat(Instant.EPOCH.plusNanos(Long.parseLong(replayed.split(" ", -1)[2])))
          .isBetween(start, Instant.now());
    }
  }

  @Test
  void eachOutputHasItsOwnLimitAndRequestsGoAsRecorded() throws Exception {
    store(400, 0, true);
    ScriptedServer all =
        ending(new ScriptedServer((request, reply) -> reply.send(500, "", "Set-Cookie: s=2")));
    ScriptedServer few = ending(new ScriptedServer());
    Program.Result result =
        succeed(
            "gor --input-file in.log --output-http 127.0.0.1:"
                + all.port()
                + " --output-http "
                + few.url()
                + "|25% --output-http-header X-A:1 --output-http-rewrite-url /(.*):/v2/$1"
                + " --output-http-queue-len 9 --output-tcp-sticky");
    assertThat(all.targets()).hasSize(400).doesNotHaveDuplicates().contains("/v2/399");
    assertThat(all.requests())
        .allMatch(
            request ->
                request.header("Cookie").equals("s=1")
                    && request.header("X-A").equals("1")
                    && request.header("Origin").equals("http://shop.test")
                    && request.header("Host").equals("127.0.0.1:" + all.port()));
    assertThat(few.requests()).hasSizeBetween(40, 170);
    assertThat(result.err())
        .containsOnlyOnce("--output-http-queue-len, --output-tcp-sticky have no meaning here");
  }

  @Test
  void aSplitTakesTurnsAndAFractionKeepsItsShare() throws Exception {
    store(100, 0, false);
    succeed("gor --input-file in.log --split-output true --output-file a --output-file b");
    assertThat(records("a_0"))
        .extracting(HttpRequestRecord::uri)
        .hasSize(50)
        .startsWith("/0", "/2");
    succeed("gor --input-file in.log --output-http-header-hash-filter user-id:1/4 --output-file c");
    succeed("distill -i in.log --http-header-limiter user-id:25% -o d.gor");
    assertThat(text("c_0")).isEqualTo(text("d.gor")).isNotEmpty();
  }

  @Test
  void aFileKeepsItsPaceUntilTheTimeIsUp() throws Exception {
    store(3, 3_600_000, false);
    assertThat(succeed("gor --input-file in.log --output-stdout --exit-after 1s").out())
        .isEqualTo(request(0, 0) + SEPARATOR);
    assertThat(succeed("gor --input-file in.log|10000000% --output-dummy 1").out())
        .isEqualTo(text("in.log"));
    assertThat(succeed("gor --input-file in.log --input-file-max-wait 1ms --output-stdout").out())
        .isEqualTo(text("in.log"));
  }

  @Test
  void trackedResponsesReachTheOtherOutputsOnceAndPrettified() throws Exception {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write("hello".getBytes(UTF_8));
    }
    Files.write(
        directory.resolve("in.log"),
        Frames.join(
            "1 a 1000 0\nPOST /0 HTTP/1.1\r\nHost: a\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n"
                .getBytes(UTF_8),
            (Integer.toHexString(zipped.size()) + "\r\n").getBytes(UTF_8),
            zipped.toByteArray(),
            ("\r\n0\r\n\r\n" + SEPARATOR).getBytes(UTF_8)));
    ScriptedServer target =
        ending(
            new ScriptedServer(
                (request, reply) ->
                    reply.send(302, "live", "Location: " + request.target() + "x")));
    String out =
        succeed(
                "gor --input-file in.log --prettify-http --output-stdout"
                    + " --output-http-track-response --output-http-redirects 2 --output-http "
                    + target.url())
            .out();
    assertThat(target.targets()).containsExactly("/0", "/0x", "/0xx");
    assertThat(out.split(SEPARATOR, -1))
        .satisfiesExactlyInAnyOrder(
            message ->
                assertThat(message)
                    .startsWith("1 a 1000 0\nPOST /0 ")
                    .endsWith("Host: a\r\nContent-Length: 5\r\n\r\nhello"),
            message -> assertThat(message).matches("(?s)3 a \\d+ \\d+\nHTTP/1.1 302 .*live"),
            message -> assertThat(message).isEmpty());
  }

  @Test
  void tcpCarriesTheMessagesOfItsFilesBothWays() throws Exception {
    String all = store(50, 0, true);
    CompletableFuture<String> received = new CompletableFuture<>();
    SocketServer server =
        ending(
            new SocketServer(
                (socket, number) ->
                    received.complete(new String(socket.getInputStream().readAllBytes(), UTF_8))));
    succeed("gor --input-file in.log --output-tcp 127.0.0.1:" + server.port());
    assertThat(received.join()).isEqualTo(all);

    int port = Prerequisites.freePort();
    Program receiver =
        start("gor --output-file-append --output-file out.gor --input-tcp 127.0.0.1:" + port);
    receiver.awaitError("(listening on)");
    exchange(loopback(port), response(1, 0) + SEPARATOR);
    exchange(
        loopback(port),
        request(1, 0) + SEPARATOR + "rubbish" + SEPARATOR + request(2, 0) + SEPARATOR);
    eventually(
        () ->
            assertThat(text("out.gor"))
                .isEqualTo(
                    request(1, 0)
                        + SEPARATOR
                        + response(1, 0)
                        + SEPARATOR
                        + request(2, 0)
                        + SEPARATOR));
    Program.Result second = start("gor --output-null --input-tcp 127.0.0.1:" + port).await();
    assertThat(second.code()).as(second.err()).isEqualTo(2);
    assertThat(stop(receiver)).contains("3 read = 2 written");
  }

  @Test
  void tcpGoesInTls() throws Exception {
    String all = store(5, 0, true);
    Certificates identity = Certificates.create(directory, "gor");
    int port = Prerequisites.freePort();
    Program receiver =
        start(
            "gor --output-stdout --input-tcp-secure --input-tcp 127.0.0.1:" + port,
            "--input-tcp-certificate",
            identity.certificate(),
            "--input-tcp-certificate-key",
            identity.key());
    receiver.awaitError("(listening on)");
    succeed(
        "gor --input-file in.log --output-tcp-secure --output-tcp-skip-verify --output-tcp"
            + " 127.0.0.1:"
            + port);
    eventually(() -> assertThat(receiver.outSoFar()).isEqualTo(all));
  }

  @Test
  void aWebSocketGetsOneBinaryMessageOfEach() throws Exception {
    store(1, 0, true);
    int port = Prerequisites.freePort();
    Program server = start("distill -o got.csv -i ws://127.0.0.1:" + port + "/in?listen");
    server.awaitError("(listening on)");
    succeed("gor --input-file in.log --output-ws ws://127.0.0.1:" + port + "/in");
    stop(server);
    assertThat(records("got.csv"))
        .extracting(record -> record.method() + " " + record.payload().text())
        .containsExactly("BINARY " + request(0, 0), "BINARY " + response(0, 0));
  }

  @Test
  void earlyInputsFeedATargetAndTheStatsCountThem() throws Exception {
    ScriptedServer target = ending(new ScriptedServer());
    int port = Prerequisites.freePort();
    Program gor =
        start(
            "gor --input-dummy 1 --input-http 127.0.0.1:"
                + port
                + " --stats --output-http-stats --output-http-stats-ms 200 --output-http "
                + target.url());
    gor.awaitError("(listening on)");
    http("POST", "127.0.0.1:" + port + "/mirrored", "body");
    eventually(() -> assertThat(target.targets()).contains("/", "/mirrored"));
    gor.awaitError("(?m)^[\\d/]{10} [\\d:]{8} output_http:\\d+,\\d+,\\d+,([1-9]\\d*),\\d+,\\d+$");
    assertThat(stop(gor)).contains("output_http:latest,mean,max,count,count/second,gcount");
  }

  @Test
  void theMiddlewareComesBeforeTheRulesAndThePrintedRoutesRun() throws Exception {
    store(3, 0, false);
    String line =
        "gor --input-file in.log --http-allow-url ^/9 --output-file-append --output-file out.gor";
    // In hexadecimal, "GET /1" becomes "GET /9".
    Object[] middleware = {"--middleware", "sed -u s/474554202f31/474554202f39/"};
    succeed(line, middleware);
    Files.writeString(
        directory.resolve("routes.yaml"), succeed(line + " --print-routes", middleware).out());
    succeed("run routes.yaml");
    assertThat(records("out.gor")).extracting(HttpRequestRecord::uri).containsExactly("/9", "/9");
  }

  @Test
  void aRequestThatTheMiddlewareHoldsDelaysNoOther() throws Exception {
    store(3, 0, false);
    // It echoes the first request last.
    succeed("gor --input-file in.log --output-file out.gor", "--middleware", "sed -u '1{h;d};3G'");
    assertThat(text("out_0.gor"))
        .isEqualTo(
            request(1, 0) + SEPARATOR + request(2, 0) + SEPARATOR + request(0, 0) + SEPARATOR);
  }

  @Test
  void aTargetsPathTakesThePlaceOfEachRequestsAndWhatIsSetGoesAsGiven() throws Exception {
    store(1, 0, false);
    ScriptedServer fixed = ending(new ScriptedServer());
    ScriptedServer plain = ending(new ScriptedServer());
    succeed(
        "gor --input-file in.log --http-set-param q=a+b%2Bc --http-set-header"
            + " X-Forwarded-Host:www.test --output-http "
            + fixed.url()
            + "/in:box?n=$1 --output-http "
            + plain.url()
            + "/");
    assertThat(fixed.targets()).containsExactly("/in:box?n=$1");
    assertThat(plain.targets()).singleElement().asString().matches("/0\\?q=a(\\+|%20)b%2Bc");
    assertThat(plain.requests().get(0).header("X-Forwarded-Host")).isEqualTo("www.test");
  }

  @Test
  void anInputThatFailsEndsTheProcess() throws Exception {
    Program.Result result =
        start("gor --input-file absent.gor --input-dummy 1 --output-null").await();
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("absent.gor").doesNotContain("starting again");
  }

  @Test
  void aQuickOutputDoesNotCutASlowOneShortAndAStopCountsWhatIsLeft() throws Exception {
    store(30, 0, false);
    ScriptedServer slow =
        ending(
            new ScriptedServer(
                (request, reply) -> {
                  Thread.sleep(20);
                  reply.send(200, "");
                }));
    succeed(
        "gor --input-file in.log --output-stdout --output-http-workers 1 --http-set-param k=1"
            + " --http-allow-url k=1 --output-http "
            + slow.url());
    assertThat(slow.requests()).hasSize(30);

    ScriptedServer silent = ending(new ScriptedServer((request, reply) -> {}));
    Program gor =
        start(
            "gor --input-file in.log --output-http-workers 1 --output-http-timeout 2s --output-http"
                + " "
                + silent.url()
                + " --output-tcp 127.0.0.1:"
                + ScriptedServer.closedPort());
    gor.awaitError("(30 read = 30 written)");
    gor.terminate();
    Program.Result result = gor.await();
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err())
        .contains("output-http: in all, 30 read", "output-tcp: in all, 30 read = 0 delivered");
  }

  @Test
  void aMiddlewareThatFailsEndsTheProcess() throws Exception {
    store(3, 0, true);
    Program.Result result =
        start(
                "gor --input-file in.log --middleware false --output-http-track-response"
                    + " --output-http "
                    + ending(new ScriptedServer()).url())
            .await();
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("middleware").doesNotContain("starting again");
  }
}
