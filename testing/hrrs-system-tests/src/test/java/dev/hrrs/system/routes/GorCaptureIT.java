package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.SocketServer;
import dev.hrrs.testing.WireClient;
import dev.hrrs.testing.WireMessage;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GorCaptureIT extends GorTestBase {
  private static final int VXLAN_PORT = 8472;

  @Test
  void theBinaryProtocolGoesFromPacketsThroughAFileToASocket() throws Exception {
    Frames.Talk talk = new Frames.Talk(2, 10, 20);
    List<byte[]> packets = new ArrayList<>(talk.handshake());
    packets.addAll(List.of(talk.client("\0ping\n"), talk.server("pong")));
    Files.write(directory.resolve("dump.pcap"), Frames.pcap(101, packets));
    succeed(
        "gor --input-raw dump.pcap:80 --input-raw-protocol binary --input-raw-track-response"
            + " --output-file raw.gor");
    assertThat(text("raw_0.gor"))
        .matches("(?s)1 [^\n]+\n\0ping\n" + SEPARATOR + "2 [^\n]+\npong" + SEPARATOR);
    SocketServer server =
        ending(
            new SocketServer(
                (socket, number) ->
                    socket
                        .getOutputStream()
                        .write(
                            ("got " + new String(socket.getInputStream().readAllBytes(), UTF_8))
                                .getBytes(UTF_8))));
    assertThat(
            succeed(
                    "gor --input-file raw_0.gor --output-binary-track-response --output-stdout"
                        + " --output-binary 127.0.0.1:"
                        + server.port())
                .out())
        .containsPattern("3 [^\n]+\ngot \0ping\n" + SEPARATOR);
  }

  @Test
  void capturedResponsesAreKeptOnlyWhenTracked() throws Exception {
    Frames.Talk talk = new Frames.Talk(2, 10, 20);
    Files.write(
        directory.resolve("dump"),
        Frames.pcap(
            101,
            List.of(
                talk.client("GET / HTTP/1.1\r\nHost: a\r\n\r\n"),
                talk.server("HTTP/1.1 204 No\r\n\r\n"))));
    String line = "gor --input-raw dump --input-raw-engine pcap_file --output-stdout";
    assertThat(succeed(line).out()).contains("GET /").doesNotContain("HTTP/1.1 204");
    assertThat(succeed(line + " --input-raw-track-response").out()).contains("HTTP/1.1 204");
  }

  @Test
  void aLiveCaptureTakesOnlyWhatComesToItsAddressAndMayBeIdle() throws Exception {
    ScriptedServer server = ending(new ScriptedServer());
    Program elsewhere = capturing("gor --output-stdout --input-raw 127.0.0.2:" + server.port());
    Program here = capturing("gor --output-stdout --input-raw lo:" + server.port());
    try (Socket client =
        new Socket(
            InetAddress.getLoopbackAddress(),
            server.port(),
            InetAddress.getByName("127.0.0.2"),
            0)) {
      client.getOutputStream().write(WireClient.request("GET /out", "").getBytes(UTF_8));
      assertThat(WireMessage.read(client.getInputStream())).isNotNull();
    }
    eventually(
        () -> assertThat(here.outSoFar()).contains("GET /out").doesNotContain("HTTP/1.1 200"));
    assertThat(stop(elsewhere)).contains("no HTTP request");
  }

  private Program capturing(String line) throws Exception {
    Prerequisites.program("tcpdump");
    assumeTrue("root".equals(System.getProperty("user.name")), "capturing needs root");
    Program capture = start(line);
    assumeTrue(
        capture.awaitError("(listening on|no permission)").startsWith("listening"),
        "capturing needs CAP_NET_RAW");
    return capture;
  }

  @Test
  void anIgnoredInterfaceGivesNothingAndTheOthersLoseNoFirstPackets() throws Exception {
    ScriptedServer server = ending(new ScriptedServer());
    exchange(loopback(server.port()), WireClient.request("GET /warming", ""));
    Program ignoring =
        capturing(
            "gor --output-stdout --input-raw-ignore-interface lo --input-raw :" + server.port());
    Program other =
        capturing(
            "capture --format gor -o - -i pcap://any?bpf=not+ifindex%2099999&port="
                + server.port());

    // A warm client is quick enough for the kernel's first block of packets to hold its request.
    exchange(loopback(server.port()), WireClient.request("GET /first", ""));

    eventually(() -> assertThat(other.outSoFar()).contains("GET /first"));
    assertThat(stop(ignoring)).contains("no HTTP request in 0 packets");
  }

  @Test
  void aTunnelGivesTheRequestsOfTheNetworksAskedFor() throws Exception {
    DatagramSocket endpoint = ending(new DatagramSocket(loopback(VXLAN_PORT)));
    Program gor =
        capturing(
            "gor --output-stdout --input-raw lo:80 --input-raw-engine vxlan --input-raw-vxlan-vni"
                + " 18 --input-raw-vxlan-port "
                + VXLAN_PORT);

    for (int network : List.of(17, 18)) {
      Frames.Talk talk = new Frames.Talk(network, 10, 20);
      for (byte[] packet :
          List.of(
              talk.client("GET /" + network + " HTTP/1.1\r\nHost: a\r\n\r\n"),
              talk.server("HTTP/1.1 204 No\r\n\r\n"))) {
        byte[] frame =
            Frames.join(
                "08000000 0000", new byte[] {(byte) network, 0}, new byte[12], "0800", packet);
        endpoint.send(new DatagramPacket(frame, frame.length, loopback(VXLAN_PORT)));
      }
    }

    eventually(() -> assertThat(gor.outSoFar()).contains("GET /18"));
    assertThat(stop(gor)).contains("input-raw: 1 read");
  }
}
