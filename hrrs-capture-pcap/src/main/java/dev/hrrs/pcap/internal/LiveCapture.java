package dev.hrrs.pcap.internal;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pcap4j.core.BpfProgram;
import org.pcap4j.core.NotOpenException;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;
import org.pcap4j.core.PcapNetworkInterface;
import org.pcap4j.core.Pcaps;
import org.pcap4j.packet.namednumber.DataLinkType;

/** The raw packets of an interface. Only this class loads pcap4j. */
final class LiveCapture implements PacketSource {
  /** The kernel hands packets over in blocks, at the latest after this long. */
  private static final int BLOCK_MILLIS = 20;

  private static final int LINUX_SLL2 = 276;

  record Settings(String device, String filter, int bufferBytes, boolean promiscuous) {}

  private final PcapHandle handle;
  private final ReadOptions options;
  private final Packet packet = new Packet();
  private long stopMicros = Long.MAX_VALUE;
  private long drops;
  private long dropsCountedMicros;

  private LiveCapture(PcapHandle handle, ReadOptions options) {
    this.handle = handle;
    this.options = options;
    packet.linkType = handle.getDlt().value();
  }

  static PacketSource open(Settings settings, ReadOptions options) throws IOException {
    PcapHandle handle;
    try {
      handle =
          new PcapHandle.Builder(settings.device())
              .snaplen(256 << 10)
              .bufferSize(settings.bufferBytes())
              .timeoutMillis(BLOCK_MILLIS)
              .promiscuousMode(
                  settings.promiscuous() && !settings.device().equals("any")
                      ? PcapNetworkInterface.PromiscuousMode.PROMISCUOUS
                      : PcapNetworkInterface.PromiscuousMode.NONPROMISCUOUS)
              .build();
    } catch (PcapNativeException refused) {
      throw new IOException(
          "cannot capture on " + Text.quote(settings.device()) + ": " + advice(refused), refused);
    }
    try {
      nameInterfacesInHeaders(handle);
      handle.setFilter(settings.filter(), BpfProgram.BpfCompileMode.OPTIMIZE);
      // A blocking read may not return until a packet comes, and a stop would go unnoticed.
      handle.setBlockingMode(PcapHandle.BlockingMode.NONBLOCKING);
    } catch (PcapNativeException | NotOpenException invalid) {
      handle.close();
      throw new IOException(
          "the filter " + Text.quote(settings.filter()) + " is refused: " + Text.cause(invalid),
          invalid);
    }

    return new LiveCapture(handle, options);
  }

  /**
   * libpcap filters the first block again by itself, and drops all of it if the filter asks for
   * something that is not in the packets' headers, as {@code ifindex} may.
   */
  private static void nameInterfacesInHeaders(PcapHandle handle)
      throws PcapNativeException, NotOpenException {
    for (DataLinkType offered : handle.listDatalinks()) {
      if (offered.value() == LINUX_SLL2) {
        handle.setDlt(offered);
      }
    }
  }

  private static String advice(PcapNativeException refused) {
    String cause = Text.cause(refused);
    if (cause.matches("(?is).*(permi|privilege).*")) {
      return "no permission; run as root, or with the capability CAP_NET_RAW, or pipe 'sudo tcpdump"
          + " -U -w -' to -i -";
    }
    try {
      return cause
          + "; the interfaces are "
          + Pcaps.findAllDevs().stream()
              .map(PcapNetworkInterface::getName)
              .collect(Collectors.joining(", "));
    } catch (PcapNativeException unlisted) {
      return cause;
    }
  }

  @Override
  public synchronized @Nullable Packet next() throws IOException {
    try {
      byte[] bytes = handle.isOpen() ? handle.getNextRawPacket() : null;
      if (bytes == null) {
        LockSupport.parkNanos(5_000_000);
      }
      packet.bytes = bytes == null ? new byte[0] : bytes;
      packet.end = packet.bytes.length;
      packet.missing = bytes == null ? 0 : handle.getOriginalLength() - bytes.length;
      packet.micros =
          ChronoUnit.MICROS.between(
              Instant.EPOCH, bytes == null ? Instant.now() : handle.getTimestamp().toInstant());
      stopMicros =
          stopMicros == Long.MAX_VALUE && options.isStopping()
              ? 1000 * (System.currentTimeMillis() + 5 * BLOCK_MILLIS)
              : stopMicros;
      boolean over = packet.micros > stopMicros || !handle.isOpen();
      if (handle.isOpen() && (over || packet.micros - dropsCountedMicros > 1_000_000)) {
        countDrops();
      }
      return over ? null : packet;
    } catch (NotOpenException | PcapNativeException failed) {
      throw new IOException("the capture failed: " + Text.cause(failed), failed);
    }
  }

  private void countDrops() throws PcapNativeException, NotOpenException {
    long total = handle.getStats().getNumPacketsDropped();
    options.note(CaptureReader.DROPPED, total - drops);
    drops = total;
    dropsCountedMicros = packet.micros;
  }

  @Override
  public void close() {
    handle.close();
  }
}
