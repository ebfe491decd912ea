package dev.hrrs.pcap.internal;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The packets of a pcap or pcapng stream. */
final class CaptureFile implements PacketSource {
  private static final int MICROS = 0xa1b2c3d4;
  private static final int NANOS = 0xa1b23c4d;

  /** Some old Linux tools put eight more bytes before each packet. */
  private static final int EXTENDED = 0xa1b2cd34;

  private static final int SECTION = 0x0a0d0d0a;
  private static final int BYTE_ORDER = 0x1a2b3c4d;
  private static final int INTERFACE = 1;
  private static final int OBSOLETE_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int STATISTICS = 5;
  private static final int ENHANCED_PACKET = 6;
  private static final int MAX_BLOCK_BYTES = 16 << 20;
  private static final int MAX_INTERFACES = 65_536;

  private record Interface(int linkType, double ticksPerMicro, long offsetSeconds) {}

  private final InputStream in;
  private final String source;
  private final ReadOptions options;
  private final Packet packet = new Packet();
  private final List<Interface> interfaces = new ArrayList<>();
  private final Map<Integer, Long> drops = new HashMap<>();
  private ByteBuffer buffer = ByteBuffer.allocate(64 << 10).limit(0);
  private int magic;
  private long number;
  private boolean ended;

  CaptureFile(InputStream in, String source, ReadOptions options) {
    this.in = in;
    this.source = source;
    this.options = options;
  }

  static boolean isMagic(int first) {
    return IntStream.of(MICROS, NANOS, EXTENDED, SECTION)
        .anyMatch(magic -> magic == first || magic == Integer.reverseBytes(first));
  }

  @Override
  public @Nullable Packet next() throws IOException {
    try {
      while (!ended && has(1)) {
        if (magic == SECTION ? readBlock() : readClassic()) {
          number++;
          return packet;
        }
      }
    } catch (EOFException | ZipException torn) {
      damaged("is cut short");
    } catch (IndexOutOfBoundsException | StreamCorruptedException invalid) {
      damaged("has a length or an interface that cannot be right, so the rest cannot be read");
    }
    if (!ended) {
      ended = true;
      drops.values().forEach(count -> options.note(CaptureReader.DROPPED, count));
    }
    return null;
  }

  private void damaged(String problem) throws IOException {
    options
        .skipHandler()
        .skipped(new Skip(source, Skip.DAMAGED, "packet " + (number + 1) + " " + problem, 0));
  }

  private boolean readClassic() throws IOException {
    need(16);
    int first = buffer.getInt(buffer.position());
    // Files that were joined end to end have a header in the middle.
    if (magic == 0 || first == magic) {
      if (magic == 0
          && first != MICROS
          && first != NANOS
          && first != EXTENDED
          && first != SECTION) {
        buffer.order(ByteOrder.LITTLE_ENDIAN);
      }
      magic = buffer.getInt(buffer.position());
      if (magic != SECTION) {
        packet.linkType = buffer.getInt(take(24) + 20) & 0xffff;
      }
      return false;
    }
    int headerBytes = magic == EXTENDED ? 24 : 16;
    int captured = buffer.getInt(buffer.position() + 8);
    int at = take(captured < 0 ? -1 : headerBytes + captured);
    packet.micros = unsigned(at) * 1_000_000 + unsigned(at + 4) / (magic == NANOS ? 1000 : 1);
    fill(at + headerBytes, captured, buffer.getInt(at + 12));
    return true;
  }

  private boolean readBlock() throws IOException {
    need(12);
    int type = buffer.getInt(buffer.position());
    if (type == SECTION) {
      if (buffer.getInt(buffer.position() + 8) != BYTE_ORDER) {
        buffer.order(
            buffer.order().equals(ByteOrder.BIG_ENDIAN)
                ? ByteOrder.LITTLE_ENDIAN
                : ByteOrder.BIG_ENDIAN);
      }
      interfaces.clear();
    }
    int length = buffer.getInt(buffer.position() + 4);
    int at = take(length < 12 ? -1 : length) + 8;
    int end = at + length - 12;
    switch (type) {
      case INTERFACE -> addInterface(at, end);
      case STATISTICS -> {
        int value = option(5, at + 12, end);
        if (value > 0) {
          drops.put(buffer.getInt(at), Math.max(0, buffer.getLong(value)));
        }
      }
      case SIMPLE_PACKET -> {
        packet.linkType = interfaces.get(0).linkType();
        fill(at + 4, Math.min(buffer.getInt(at), end - at - 4), buffer.getInt(at));
      }
      case ENHANCED_PACKET, OBSOLETE_PACKET -> {
        Interface device =
            interfaces.get(type == ENHANCED_PACKET ? buffer.getInt(at) : buffer.getShort(at));
        long ticks = unsigned(at + 4) << 32 | unsigned(at + 8);
        double perMicro = device.ticksPerMicro();
        packet.micros =
            device.offsetSeconds() * 1_000_000
                + (perMicro >= 1 && perMicro == Math.rint(perMicro)
                    ? Long.divideUnsigned(ticks, (long) perMicro)
                    : (long) ((double) ticks / perMicro));
        packet.linkType = device.linkType();
        fill(
            at + 20,
            Objects.checkIndex(buffer.getInt(at + 12), end - at - 19),
            buffer.getInt(at + 16));
      }
      default -> {}
    }
    return type == SIMPLE_PACKET || type == ENHANCED_PACKET || type == OBSOLETE_PACKET;
  }

  private void addInterface(int at, int end) {
    int resolution = option(9, at + 8, end);
    int exponent = resolution < 0 ? 6 : buffer.get(resolution);
    int offset = option(14, at + 8, end);
    Objects.checkIndex(interfaces.size(), MAX_INTERFACES);
    interfaces.add(
        new Interface(
            buffer.getShort(at) & 0xffff,
            exponent < 0 ? Math.pow(2, exponent & 0x7f) / 1e6 : Math.pow(10, exponent - 6),
            offset < 0 ? 0 : buffer.getLong(offset)));
  }

  /** Where the value of an option is, or -1. */
  private int option(int code, int from, int to) {
    for (int at = from; at + 4 <= to; at += 4 + (((buffer.getShort(at + 2) & 0xffff) + 3) & ~3)) {
      if (buffer.getShort(at) == code) {
        return at + 4;
      }
    }
    return -1;
  }

  private void fill(int start, int captured, int original) {
    packet.bytes = buffer.array();
    packet.start = start;
    packet.end = start + Math.max(0, captured);
    packet.missing = Math.max(0, Math.min(MAX_BLOCK_BYTES, original) - captured);
    // A record's time must fit into four digits of years.
    packet.micros = Math.max(0, Math.min(packet.micros, 250_000_000_000_000_000L));
  }

  private long unsigned(int at) {
    return Integer.toUnsignedLong(buffer.getInt(at));
  }

  /** Consumes this many bytes, and returns where they are. */
  private int take(int count) throws IOException {
    if (count < 0 || count > MAX_BLOCK_BYTES) {
      throw new StreamCorruptedException();
    }
    need(count);
    int at = buffer.position();
    buffer.position(at + count);
    return at;
  }

  private void need(int count) throws IOException {
    if (!has(count)) {
      throw new EOFException();
    }
  }

  private boolean has(int count) throws IOException {
    if (buffer.remaining() >= count) {
      return true;
    }
    buffer =
        count > buffer.capacity()
            ? ByteBuffer.allocate(count + (64 << 10)).order(buffer.order()).put(buffer)
            : buffer.compact();
    for (int read = 0; buffer.position() < count && read >= 0; ) {
      read = in.read(buffer.array(), buffer.position(), Math.min(buffer.remaining(), 256 << 10));
      buffer.position(buffer.position() + Math.max(0, read));
    }
    return buffer.flip().remaining() >= count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
