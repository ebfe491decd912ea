package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.RecordQueue;
import dev.hrrs.streams.spi.RecordStamper;
import dev.hrrs.streams.spi.ReplyChannel;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Takes datagrams. A sender cannot be made to wait, so those that find no room are dropped and
 * counted.
 */
final class UdpInput {
  private static final long QUEUE_BYTES = 16 << 20;
  private static final int SOCKET_BUFFER_BYTES = 4 << 20;
  private static final int POLL_MILLIS = 50;
  private static final long COUNT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final String name;
  private final ReadOptions options;
  private final DatagramSocket socket;
  private final RecordQueue queue;
  private final RecordStamper stamper = new RecordStamper();
  private long droppedBySystem;

  UdpInput(StoreAddress address, ReadOptions options) throws IOException {
    name = address.name();
    this.options = options;
    // The receiving thread ends the queue, once it has emptied the socket.
    queue = new RecordQueue(name, options.withStopSignal(() -> false), QUEUE_BYTES);
    try {
      socket = new DatagramSocket(address.socket());
    } catch (SocketException taken) {
      throw new IOException("cannot listen on " + name + ": " + Text.cause(taken), taken);
    }
    socket.setReceiveBufferSize(SOCKET_BUFFER_BYTES);
    socket.setSoTimeout(POLL_MILLIS);
  }

  RecordQueue start() {
    Thread receiver = Threads.start("hrrs-udp", this::receive);
    return queue.closing(
        () -> {
          socket.close();
          Threads.join(receiver, Duration.ofSeconds(1));
        });
  }

  private void receive() {
    DatagramPacket packet = new DatagramPacket(new byte[1 << 16], 1 << 16);
    long countedNanos = System.nanoTime();
    long stopNanos = 0;
    try {
      while (true) {
        boolean any = receiveOne(packet);
        long now = System.nanoTime();
        if (stopNanos != 0 && (!any || now - stopNanos > COUNT_NANOS)) {
          break;
        }
        stopNanos = stopNanos == 0 && options.isStopping() ? now : stopNanos;
        if (now - countedNanos > COUNT_NANOS) {
          countedNanos = now;
          countSystemDrops();
        }
      }
      countSystemDrops();
      queue.end(null);
    } catch (IOException | RuntimeException | Error failure) {
      queue.end(new IOException(name + ": " + Text.cause(failure), failure));
    }
  }

  private boolean receiveOne(DatagramPacket packet) throws IOException {
    try {
      socket.receive(packet);
    } catch (SocketTimeoutException quiet) {
      return false;
    }
    InetSocketAddress sender = (InetSocketAddress) packet.getSocketAddress();
    Payload body =
        Payload.adopt(
            Arrays.copyOf(
                packet.getData(), Math.min(packet.getLength(), options.maxPayloadBytes())));
    queue.offer(
        stamper
            .nextRaw("udp")
            .client(HttpSyntax.address(sender.getAddress()))
            .connection(HttpSyntax.endpoint(sender.getAddress(), sender.getPort()))
            .payload(
                body.size() < packet.getLength()
                    ? body.withState(Payload.State.CUT, packet.getLength() - body.size())
                    : body)
            .receipt(
                options.settings().containsKey(ReplyChannel.WANTED)
                    ? Receipt.of(new Reply(socket, sender))
                    : Receipt.NONE)
            .build());
    return true;
  }

  /** Linux tells, for each socket, how many datagrams found its buffer full. */
  private void countSystemDrops() {
    String port = String.format(Locale.ROOT, ":%04X", socket.getLocalPort());
    long total = 0;
    for (String table : List.of("/proc/net/udp", "/proc/net/udp6")) {
      try (Stream<String> lines = Files.lines(Path.of(table))) {
        total +=
            lines
                .map(line -> line.strip().split("\\s+", -1))
                .filter(columns -> columns.length == 13 && columns[1].endsWith(port))
                .mapToLong(columns -> Long.parseLong(columns[12]))
                .sum();
      } catch (IOException | UncheckedIOException | NumberFormatException notLinux) {
        // Other systems don't tell.
      }
    }
    if (total > droppedBySystem) {
      queue.add(
          new Skip(
              name,
              "dropped by the system",
              (total - droppedBySystem)
                  + " datagrams found the socket's buffer full; net.core.rmem_max limits that",
              total - droppedBySystem),
          null);
      droppedBySystem = total;
    }
  }

  private record Reply(DatagramSocket socket, InetSocketAddress sender) implements ReplyChannel {
    @Override
    public CompletableFuture<?> reply(HttpRequestRecord record, OutgoingBody bodies)
        throws RecordRejectedException {
      byte[] answer = UdpStore.datagramOf(record, bodies).bytes();
      try {
        socket.send(new DatagramPacket(answer, answer.length, sender));
        return CompletableFuture.completedFuture(true);
      } catch (IOException failure) {
        return CompletableFuture.failedFuture(failure);
      }
    }

    @Override
    public void acknowledge() {}
  }
}
