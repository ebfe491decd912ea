package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds packets and capture files, layer by layer. */
public final class Frames {
  public static final int FIN = 0x11;
  public static final int SYN = 0x02;
  public static final int RST = 0x04;
  public static final int ACK = 0x10;

  private Frames() {}

  /** Joins byte arrays, and strings of hexadecimal digits. */
  public static byte[] join(Object... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Object part : parts) {
      out.writeBytes(
          part instanceof byte[] bytes
              ? bytes
              : HexFormat.of().parseHex(part.toString().replace(" ", "")));
    }
    return out.toByteArray();
  }

  public static byte[] tcp(
      int from, int to, int sequence, int acknowledged, int flags, String octets) {
    return ByteBuffer.allocate(20 + octets.length())
        .putShort((short) from)
        .putShort((short) to)
        .putInt(sequence)
        .putInt(acknowledged)
        .put((byte) 0x50)
        .put((byte) flags)
        .putShort((short) -1)
        .putInt(0)
        .put(octets.getBytes(ISO_8859_1))
        .array();
  }

  /** The hosts are numbers in 10.0.0.0/8. */
  public static byte[] ipv4(int from, int to, int protocol, byte[] payload) {
    return ByteBuffer.allocate(20 + payload.length)
        .putShort((short) 0x4500)
        .putShort((short) (20 + payload.length))
        .putInt(0)
        .put((byte) 64)
        .put((byte) protocol)
        .putShort((short) 0)
        .putInt(0x0a000000 + from)
        .putInt(0x0a000000 + to)
        .put(payload)
        .array();
  }

  public static byte[] pcapHeader(int linkType) {
    return ByteBuffer.allocate(24)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(0xa1b2c3d4)
        .putInt(0x00040002)
        .putLong(0)
        .putInt(1 << 18)
        .putInt(linkType)
        .array();
  }

  public static byte[] pcapPacket(long micros, byte[] frame, int snapLength) {
    int kept = Math.min(frame.length, snapLength);
    return ByteBuffer.allocate(16 + kept)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt((int) (1_767_323_045 + micros / 1_000_000))
        .putInt((int) (micros % 1_000_000))
        .putInt(kept)
        .putInt(frame.length)
        .put(frame, 0, kept)
        .array();
  }

  /** A pcap file whose frames are a millisecond apart. */
  public static byte[] pcap(int linkType, List<byte[]> frames) {
    return join(
        Stream.concat(
                Stream.of((Object) pcapHeader(linkType)),
                IntStream.range(0, frames.size())
                    .mapToObj(i -> pcapPacket(1000L * i, frames.get(i), Integer.MAX_VALUE)))
            .toArray());
  }

  /** The raw IP packets of one connection to port 80 of host 1. */
  public static final class Talk {
    private final int host;
    private final int[] next;

    public Talk(int host, int clientSequence, int serverSequence) {
      this.host = host;
      this.next = new int[] {clientSequence, serverSequence};
    }

    public List<byte[]> handshake() {
      return List.of(segment(true, SYN, ""), segment(false, SYN | ACK, ""), segment(true, ACK, ""));
    }

    public byte[] client(String octets) {
      return segment(true, ACK, octets);
    }

    public byte[] server(String octets) {
      return segment(false, ACK, octets);
    }

    public byte[] segment(boolean fromClient, int flags, String octets) {
      return resend(fromClient, flags, octets, 0);
    }

    /** The first {@code repeated} bytes have been sent before. */
    public byte[] resend(boolean fromClient, int flags, String octets, int repeated) {
      int side = fromClient ? 0 : 1;
      byte[] segment =
          tcp(
              fromClient ? 40_000 : 80,
              fromClient ? 80 : 40_000,
              next[side] - repeated,
              next[1 - side],
              flags,
              octets);
      next[side] += octets.length() - repeated + ((flags & 3) != 0 ? 1 : 0);
      return ipv4(fromClient ? host : 1, fromClient ? 1 : host, 6, segment);
    }
  }
}
