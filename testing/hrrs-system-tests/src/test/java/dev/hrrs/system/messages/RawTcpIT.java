package dev.hrrs.system.messages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Direction;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Redis;
import dev.hrrs.testing.SocketServer;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RawTcpIT extends MessagesTestBase {
  private Redis first;
  private Redis second;
  private Redis third;

  @BeforeEach
  void startServers() throws Exception {
    first = new Redis(directory);
    second = new Redis(directory);
    third = new Redis(directory);
    for (Redis redis : List.of(first, second, third)) {
      redis.ask("set own " + UUID.randomUUID());
    }
  }

  @AfterEach
  void stopServers() throws IOException {
    for (Redis redis : Stream.of(first, second, third).filter(Objects::nonNull).toList()) {
      redis.close();
    }
  }

  private String instances() {
    return "--json diff.json --baseline "
        + first.url()
        + " --baseline "
        + second.url()
        + " --candidate "
        + third.url();
  }

  private String ask(int port, String words) throws Exception {
    return Redis.cli(directory, port, words).await().out().strip();
  }

  @ParameterizedTest
  @ValueSource(strings = {"idle:50ms", "line"})
  void eachConnectionReplaysInOrderOverTlsOnBothSides(String framing) throws Exception {
    Certificates tls = Certificates.create(directory, "redis");
    Listening inner =
        proxy(
            "-o inner.csv --target " + first.url(),
            "--listen-cert",
            tls.certificate(),
            "--listen-key",
            tls.key());
    Listening proxy =
        proxy(
            "-o run.csv --framing " + framing + " --target raw-tcp://127.0.0.1:" + inner.port(),
            "--ca-cert",
            tls.certificate());
    ask(proxy.port(), "-n 3 set colour blue");
    ask(proxy.port(), "-n 3 rename colour shade");
    assertThat(ask(proxy.port(), "-r 30 incr hits")).endsWith("30");
    proxy.stop();

    replay("-i run.csv --speed max --target " + second.url());

    assertThat(second.ask("-n 3 get shade") + second.ask("get shade") + second.ask("get hits"))
        .isEqualTo("blue30");
    assertThat(records("run.csv"))
        .hasSize(framing.equals("line") ? 174 : 34)
        .allMatch(record -> record.scheme().equals("tcp") && record.method().equals("DATA"));
    assertThat(hrrs("distill -i run.csv -o clean.csv --redact regex:blue").code()).isZero();
    replay("-i clean.csv --speed max --target " + third.url());
    assertThat(third.ask("-n 3 get shade")).hasSize(4).isNotEqualTo("blue");
  }

  @Test
  void diffTellsAChangedValueFromNoise() throws Exception {
    for (Redis redis : List.of(first, second, third)) {
      redis.ask(
          "sadd s "
              + IntStream.range(0, 676)
                  .mapToObj(i -> "w" + (char) ('a' + i / 26) + (char) ('a' + i % 26))
                  .collect(joining(" ")));
    }
    Listening proxy = proxy("-o run.csv --target " + first.url());
    for (String command : List.of("set a 1", "get own", "get a", "get b", "-r 9 srandmember s")) {
      ask(proxy.port(), command);
    }
    proxy.stop();
    assertThat(hrrs("diff -i run.csv " + instances()).code()).isZero();
    first.ask("set b kept");
    second.ask("set b kept");
    third.ask("set b leak");

    Program.Result result = hrrs("diff -i run.csv " + instances());

    assertThat(result.code()).isOne();
    assertThat(result.out()).contains("leak");
    assertThat(Files.readString(directory.resolve("diff.json")))
        .contains("get")
        .doesNotContain("own\\\\015", "srandmember");
  }

  @Test
  void theGuardPassesOnNoByteOfADifference() throws Exception {
    first.ask("set key secret-of-first");
    second.ask("set key secret-of-first");
    third.ask("set key secret-of-third");
    Listening proxy = proxy("--enforce " + instances());

    assertThat(ask(proxy.port(), "-r 3 incr hits")).isEqualTo("1\n2\n3");
    assertThat(ask(proxy.port(), "get own")).isEqualTo(first.ask("get own"));
    try (Socket client = new Socket(InetAddress.getLoopbackAddress(), proxy.port())) {
      client.getOutputStream().write("GET key\r\n".getBytes(UTF_8));
      assertThat(client.getInputStream().readAllBytes()).isEmpty();
    }

    assertThat(proxy.stop().err())
        .contains("1 connections were closed, since the instances did not answer alike");
    assertThat(third.ask("get hits")).isEqualTo("3");
  }

  @Test
  void shadowsGetCopiesAndMergedCallersRunACommandOnce() throws Exception {
    Listening shadowing = proxy(instances());
    Listening merging =
        proxy("--merge 3 --merge-timeout 20s --target raw-tcp://127.0.0.1:" + shadowing.port());
    List<Program> callers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      callers.add(Redis.cli(directory, merging.port(), "-r 4 incr hits"));
    }

    for (Program caller : callers) {
      assertThat(caller.await().out()).isEqualTo("1\n2\n3\n4\n");
    }
    assertThat(merging.stop().code()).isZero();
    assertThat(shadowing.stop().code()).isZero();
    assertThat(first.ask("get hits") + third.ask("get hits")).isEqualTo("44");
  }

  /**
   * A greeting, and then for each byte a nonce amid bytes that are fixed, but for one at the
   * changed server.
   */
  private static SocketServer binaryServer(int changed) throws IOException {
    SecureRandom random = new SecureRandom();
    return new SocketServer(
        (socket, number) -> {
          socket.getOutputStream().write(new byte[] {0, 1});
          for (int asked; (asked = socket.getInputStream().read()) >= 0; ) {
            socket
                .getOutputStream()
                .write(
                    ByteBuffer.allocate(12)
                        .putShort((short) asked)
                        .putLong(random.nextLong())
                        .put((byte) (asked == 7 ? changed : 0))
                        .array());
          }
        });
  }

  @Test
  void inBinaryAnswersOnlyTheBytesThatVaryAreNoise() throws Exception {
    try (SocketServer old = binaryServer(0);
        SocketServer changed = binaryServer(1)) {
      String url = "raw-tcp://127.0.0.1:" + old.port();
      Listening proxy = proxy("-o run.csv --framing fixed:1 --target " + url);
      try (Socket client = new Socket(InetAddress.getLoopbackAddress(), proxy.port())) {
        client.getInputStream().readNBytes(2);
        for (int i = 0; i < 40; i++) {
          client.getOutputStream().write(i);
          client.getInputStream().readNBytes(12);
        }
      }
      proxy.stop();

      hrrs(
          "diff -i run.csv --json diff.json --baseline "
              + url
              + " --baseline "
              + url
              + " --candidate raw-tcp://127.0.0.1:"
              + changed.port());

      assertThat(records("run.csv").get(0).direction()).isEqualTo(Direction.PUSH);
      assertThat(findings("diff.json")).containsExactly("/ | $[10] | value");
    }
  }

  @Test
  void aServerThatAnswersOnlyAtTheEndGetsThatEndAgainAndALyingLengthIsRefused() throws Exception {
    try (SocketServer counter =
        new SocketServer(
            (socket, number) ->
                socket.getOutputStream().write(socket.getInputStream().readAllBytes().length))) {
      Listening proxy =
          proxy("-o run.csv --framing length:be4 --target raw-tcp://127.0.0.1:" + counter.port());
      try (Socket client = new Socket(InetAddress.getLoopbackAddress(), proxy.port())) {
        client.getOutputStream().write(new byte[] {0, 0, 0, 1, 9, 0, 0, 0, 0});
        client.shutdownOutput();
        assertThat(client.getInputStream().readAllBytes()).containsExactly(9);
      }
      try (Socket liar = new Socket(InetAddress.getLoopbackAddress(), proxy.port())) {
        liar.getOutputStream().write(new byte[] {0x7f, -1, -1, -1, 1});
        assertThat(liar.getInputStream().readAllBytes()).isEmpty();
      }
      assertThat(proxy.stop().err())
          .contains("1 connections were closed, since a message stated a length past the limit");

      replay("-i run.csv -o live.csv --target raw-tcp://127.0.0.1:" + counter.port());

      assertThat(records("live.csv"))
          .extracting(record -> record.payload().size() + ":" + octets(record.response().payload()))
          .containsExactly("5:", "4:\t");
    }
  }

  @Test
  void captureRecordsTheRawPortsOfTcpAndUdp() throws Exception {
    try (DatagramSocket server = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        DatagramSocket client = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      Program capture =
          capture(
              "-i pcap://lo -o run.jsonl --raw-port " + first.port() + "," + server.getLocalPort());
      client.send(new DatagramPacket("ping".getBytes(UTF_8), 4, server.getLocalSocketAddress()));
      server.send(new DatagramPacket("pong".getBytes(UTF_8), 4, client.getLocalSocketAddress()));
      first.ask("set a captured");

      capture.terminate();
      capture.await();
    }

    assertThat(records("run.jsonl"))
        .extracting(record -> record.scheme() + " " + record.response().payload().text())
        .containsExactly("udp pong", "tcp +OK\r\n");
    assertThat(hrrs("replay -i run.jsonl --target " + second.url()).out())
        .contains("other protocol: 1");
    assertThat(second.ask("get a")).isEqualTo("captured");
  }
}
