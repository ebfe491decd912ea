package dev.hrrs.pcap.internal;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the link, tunnel and IP headers off a packet, down to TCP. Checksums are ignored, since
 * network cards fill them in later.
 */
final class PacketDecoder {
  private static final int IPV4 = 0x0800;
  private static final int IPV6 = 0x86dd;
  private static final int ETHERNET = 0x6558;
  private static final int MAX_LAYERS = 24;

  private final ObjLongConsumer<String> notes;
  private final IpReassembler fragments;
  private final IntPredicate isRaw;
  private final TcpSegment segment = new TcpSegment();
  private byte[] bytes = new byte[0];
  private int end;
  private int missing;
  private int layers;

  /** {@code isRaw} tells the UDP ports whose datagrams are wanted. */
  PacketDecoder(ObjLongConsumer<String> notes, IntPredicate isRaw) {
    this.isRaw = isRaw;
    this.notes = notes;
    this.fragments = new IpReassembler(notes);
  }

  /** Null if it holds no TCP, or only a fragment so far. */
  @Nullable TcpSegment decode(Packet packet) {
    bytes = packet.bytes;
    end = packet.end;
    missing = packet.missing;
    layers = 0;
    segment.micros = packet.micros;
    int at = packet.start;
    try {
      boolean found =
          switch (packet.linkType) {
            case 1 -> byType(ETHERNET, at);
            case 0, 108 -> ip(at + 4);
            case 12, 14, 101, 228, 229 -> ip(at);
            case 113 -> byType(u16(at + 14), at + 16);
            case 276 -> byType(u16(at), at + 20);
            case 9, 50 -> ppp(at);
            case 51 -> ppp(at + 6);
            default -> {
              notes.accept("packets of the unknown link type " + packet.linkType, 1);
              yield false;
            }
          };
      return found ? segment : null;
    } catch (IndexOutOfBoundsException tooShort) {
      notes.accept(packet.missing > 0 ? CaptureReader.SNAPPED : "malformed packets", 1);
      return null;
    }
  }

  void finish() {
    fragments.dropAll();
  }

  private boolean byType(int type, int at) {
    Objects.checkIndex(layers++, MAX_LAYERS);
    return switch (type) {
      case ETHERNET -> byType(u16(at + 12), at + 14);
      case IPV4, IPV6 -> ip(at);
      case 0x8100, 0x88a8, 0x9100 -> byType(u16(at + 2), at + 4);
      case 0x8864 -> ppp(at + 6);
      case 0x8847 -> (u8(at + 2) & 1) == 0 ? byType(type, at + 4) : ip(at + 4);
      default -> false;
    };
  }

  /** The address and control bytes may be left out, and the protocol may be cut to one byte. */
  private boolean ppp(int start) {
    int at = u16(start) == 0xff03 ? start + 2 : start;
    boolean brief = (u8(at) & 1) == 1;
    int protocol = brief ? u8(at) : u16(at);
    return (protocol == 0x21 || protocol == 0x57) && ip(at + (brief ? 1 : 2));
  }

  private boolean ip(int at) {
    Objects.checkIndex(layers++, MAX_LAYERS);
    int version = u8(at) >> 4;
    if (version == 6) {
      limit(at + 40, u16(at + 4));
      segment.hopLimit = u8(at + 7);
      segment.source = new IpAddress(i64(at + 8), i64(at + 16));
      segment.destination = new IpAddress(i64(at + 24), i64(at + 32));
      return transport(u8(at + 6), at + 40);
    }
    if (version != 4) {
      return false;
    }
    limit(at, u16(at + 2));
    segment.hopLimit = u8(at + 8);
    segment.source = IpAddress.of4(i32(at + 12));
    segment.destination = IpAddress.of4(i32(at + 16));
    int fragment = u16(at + 6);
    int payload = at + 4 * Math.max(5, u8(at) & 0xf);
    return (fragment & 0x3fff) == 0
        ? transport(u8(at + 9), payload)
        : fragment(
            u16(at + 4), u8(at + 9), 8 * (fragment & 0x1fff), (fragment & 0x2000) != 0, payload);
  }

  /** Drops the link's padding. A length of 0 is left by a card that cuts segments itself. */
  private void limit(int from, int length) {
    if (length > 0) {
      missing = Math.max(0, from + length - end);
      end = Math.min(end, from + length);
    }
  }

  private boolean fragment(int id, int protocol, int offset, boolean more, int at) {
    Objects.checkFromToIndex(at, end + missing, end);
    byte[] whole =
        fragments.add(
            new IpReassembler.Key(segment.source, segment.destination, id, protocol),
            offset,
            more,
            Arrays.copyOfRange(bytes, at, end),
            segment.micros);
    if (whole == null) {
      return false;
    }
    bytes = whole;
    end = whole.length;
    return transport(protocol, 0);
  }

  private boolean transport(int protocol, int at) {
    Objects.checkIndex(layers++, MAX_LAYERS);
    return switch (protocol) {
      case 6 -> tcp(at);
      case 17 -> udp(at);
      case 4, 41 -> ip(at);
      case 0, 43, 60 -> transport(u8(at), at + 8 + 8 * u8(at + 1));
      case 51 -> transport(u8(at), at + 8 + 4 * u8(at + 1));
      case 44 -> fragment(i32(at + 4), u8(at), u16(at + 2) & 0xfff8, (u8(at + 3) & 1) != 0, at + 8);
      case 47 -> byType(u16(at + 2), at + 4 + 4 * Integer.bitCount(u8(at) & 0xb0));
      default -> false;
    };
  }

  private boolean udp(int at) {
    int port = u16(at + 2);
    if (isRaw.test(port) || isRaw.test(u16(at))) {
      Objects.checkFromToIndex(at, at + 8, end);
      segment.isDatagram = true;
      segment.sourcePort = u16(at);
      segment.destinationPort = port;
      segment.bytes = bytes;
      segment.start = at + 8;
      segment.end = end;
      segment.missing = missing;
      return true;
    }
    if (port == 4789 || port == 8472) {
      return byType(ETHERNET, at + 16);
    }
    if (port == 6081) {
      return byType(u16(at + 10), at + 16 + 4 * (u8(at + 8) & 0x3f));
    }
    if (port != 1701 && u16(at) != 1701) {
      return false;
    }
    // L2TP version 2: a data message, with an optional length, sequence numbers and offset.
    int flags = u16(at + 8);
    int next = at + 14 + ((flags & 0x4000) != 0 ? 2 : 0) + ((flags & 0x0800) != 0 ? 4 : 0);
    return (flags & 0x800f) == 2 && ppp((flags & 0x0200) != 0 ? next + 2 + u16(next) : next);
  }

  private boolean tcp(int at) {
    segment.isDatagram = false;
    segment.sourcePort = u16(at);
    segment.destinationPort = u16(at + 2);
    segment.sequence = i32(at + 4);
    segment.acknowledged = i32(at + 8);
    segment.flags = u8(at + 13);
    int payload = Objects.checkIndex(at + 4 * Math.max(5, u8(at + 12) >> 4), end + missing + 1);
    segment.bytes = bytes;
    segment.start = Math.min(payload, end);
    segment.optionsStart = Math.min(at + 20, segment.start);
    segment.end = end;
    segment.missing = missing - (payload - segment.start);
    return true;
  }

  private int u8(int at) {
    return bytes[Objects.checkIndex(at, end)] & 0xff;
  }

  private int u16(int at) {
    return u8(at + 1) | (bytes[at] & 0xff) << 8;
  }

  private int i32(int at) {
    return u16(at) << 16 | u16(at + 2);
  }

  private long i64(int at) {
    return (long) i32(at) << 32 | Integer.toUnsignedLong(i32(at + 4));
  }
}
