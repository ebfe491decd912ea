package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.testing.Frames;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Small captures for the fuzzer to start from. */
final class CaptureSeeds {
  static final String REQUEST =
      String.join(
          "\r\n",
          "POST /a HTTP/1.1",
          "Host: h",
          "Transfer-Encoding: chunked",
          "",
          "2",
          "hi",
          "0",
          "T: 1",
          "",
          "");

  private CaptureSeeds() {}

  /**
   * The raw IP packets of HTTP/1, of the same inside VXLAN, of HTTP/2, and of the PROXY protocol.
   */
  static List<List<byte[]>> talks() {
    Frames.Talk one = new Frames.Talk(2, 1, 1);
    List<byte[]> plain = new ArrayList<>(one.handshake());
    plain.addAll(
        List.of(
            one.client(REQUEST.substring(0, 20)),
            one.client(REQUEST.substring(20)),
            one.server(
                "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok"),
            one.segment(true, Frames.FIN, "")));
    Frames.Talk two = new Frames.Talk(2, 1, 1);
    List<byte[]> multiplexed = new ArrayList<>(two.handshake());
    multiplexed.add(
        two.client(
            "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
                + octets(
                    "000000 04 00 00000000  000006 01 04 00000001 838684 410168  000002 00 01"
                        + " 00000001 6869")));
    multiplexed.add(two.server(octets("000000 04 00 00000000  000001 01 05 00000001 88")));
    return List.of(
        plain,
        plain.stream().map(CaptureSeeds::tunnelled).toList(),
        multiplexed,
        proxied("PROXY TCP4 192.0.2.1 192.0.2.9 1 80\r\n"),
        proxied(octets("0d0a0d0a000d0a515549540a 21 11 000c c0000201 c0000209 0001 0050")));
  }

  private static List<byte[]> proxied(String header) {
    Frames.Talk talk = new Frames.Talk(2, 1, 1);
    List<byte[]> packets = new ArrayList<>(talk.handshake());
    packets.add(talk.client(header + REQUEST));
    return packets;
  }

  private static String octets(String hex) {
    return new String(Frames.join(hex), ISO_8859_1);
  }

  private static byte[] tunnelled(byte[] packet) {
    return Frames.ipv4(
        8,
        9,
        17,
        Frames.join(
            "1000 12b5",
            HexFormat.of().toHexDigits((short) (30 + packet.length)),
            "0000 08000000 00000100 000000000001 000000000002 0800",
            packet));
  }

  static byte[] pcapng(List<byte[]> packets) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(block(0x0a0d0d0a, Frames.join("1a2b3c4d 00010000 ffffffffffffffff")));
    out.writeBytes(
        block(1, Frames.join("00650000 00040000 00090001 06000000 000e0008 0000000000000001")));
    for (byte[] packet : packets) {
      out.writeBytes(
          block(
              6,
              ByteBuffer.allocate(20 + packet.length)
                  .putInt(0)
                  .putLong(out.size())
                  .putInt(packet.length)
                  .putInt(packet.length)
                  .put(packet)
                  .array()));
    }
    out.writeBytes(block(5, Frames.join("00000000 0000000000000000 00050008 0000000000000002")));
    return out.toByteArray();
  }

  private static byte[] block(int type, byte[] body) {
    int length = 12 + ((body.length + 3) & ~3);
    return ByteBuffer.allocate(length)
        .putInt(type)
        .putInt(length)
        .put(body)
        .putInt(length - 4, length)
        .array();
  }
}
