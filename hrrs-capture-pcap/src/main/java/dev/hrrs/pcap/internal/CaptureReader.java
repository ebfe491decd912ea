package dev.hrrs.pcap.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.NoTrafficException;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Conversation;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns packets into records, and counts all that gives none. */
final class CaptureReader implements HttpRequestRecordReader {
  static final String SNAPPED = "packets cut by the snap length";
  static final String DROPPED = "packets dropped by the kernel";
  private static final int NAMED_LOSSES = 10;

  private final PacketSource packets;
  private final String source;
  private final ReadOptions options;
  private final @Nullable BitSet ports;
  private final @Nullable String realIpHeader;
  private final ReasonCounts notes = new ReasonCounts();
  private final PacketDecoder decoder;
  private final CapturedMessages messages;
  private final ConnectionTable connections;
  private final ArrayDeque<HttpRequestRecord> ready = new ArrayDeque<>();
  private final ArrayDeque<Skip> losses = new ArrayDeque<>();
  private final ReasonCounts unnamedLosses = new ReasonCounts();
  private long lossCount;
  private long packetCount;
  private long recordCount;
  private boolean packetsEnded;
  private boolean ended;

  CaptureReader(PacketSource packets, String source, ReadOptions options) {
    this.packets = packets;
    this.source = source;
    this.options = options;
    String portList = options.settings().get("port");
    ports = portList == null ? null : ports(portList);
    realIpHeader = options.settings().get("real-ip-header");
    if (realIpHeader != null && !HttpSyntax.isToken(realIpHeader)) {
      throw new IllegalArgumentException(
          "real-ip-header: " + Text.quote(realIpHeader) + " is not a header's name");
    }
    messages =
        new CapturedMessages(
            options,
            what -> note(what, 1),
            record -> {
              recordCount++;
              ready.add(record);
            });
    decoder = new PacketDecoder(this::note, messages::isRaw);
    connections =
        new ConnectionTable(this::open, this::note, Duration.ofSeconds(options.isLive() ? 2 : 30));
  }

  private Conversation open(ConnectionTable.Key key, long micros) {
    Conversation raw = messages.raw(key);
    return raw != null
        ? raw
        : new ProtocolDetector(
            new ExchangeDecoder(new Recorder(key, micros), options),
            (protocol, client) -> messages.of(protocol, key, client));
  }

  static BitSet ports(String list) {
    BitSet ports = new BitSet();
    for (String item : list.split(",", -1)) {
      int[] ends =
          item.strip().matches("\\d{1,5}(-\\d{1,5})?")
              ? Arrays.stream(item.strip().split("-", -1)).mapToInt(Integer::parseInt).toArray()
              : new int[] {0};
      if (ends[0] == 0 || ends[ends.length - 1] > 65_535 || ends[0] > ends[ends.length - 1]) {
        throw new IllegalArgumentException(
            "port: " + Text.quote(item) + " is not a port or a range such as 8000-8099");
      }
      ports.set(ends[0], ends[ends.length - 1] + 1);
    }
    return ports;
  }

  private void note(String what, long count) {
    notes.add(what, count);
    options.note(what, count);
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (ready.isEmpty() && !ended) {
      Packet packet = packetsEnded ? null : packets.next();
      packetsEnded = packet == null;
      if (packet != null) {
        take(packet);
      } else if (!connections.closeOldest() && !messages.closeOldestFlow()) {
        finish();
      }
      for (Skip loss; (loss = losses.poll()) != null; ) {
        options.skipHandler().skipped(loss);
      }
    }
    return ready.poll();
  }

  private void take(Packet packet) {
    connections.advance(packet.micros);
    messages.advance(packet.micros);
    TcpSegment segment = packet.end == packet.start ? null : decoder.decode(packet);
    packetCount += packet.end == packet.start ? 0 : 1;
    if (segment != null && segment.isDatagram) {
      messages.accept(segment);
    } else if (segment != null
        && (ports == null
            || messages.isRaw(segment.sourcePort)
            || messages.isRaw(segment.destinationPort)
            || ports.get(segment.sourcePort)
            || ports.get(segment.destinationPort))) {
      if (segment.missing > 0) {
        note(SNAPPED, 1);
      }
      connections.accept(segment);
    }
  }

  private void finish() throws IOException {
    ended = true;
    decoder.finish();
    unnamedLosses
        .snapshot()
        .forEach(
            (reason, count) ->
                losses.add(new Skip(source, reason, count + " more requests like those", count)));
    if (recordCount > 0) {
      return;
    }
    Map<String, Long> found = new TreeMap<>(notes.snapshot());
    found.compute(
        "requests with an incomplete head", (what, none) -> lossCount == 0 ? null : lossCount);
    throw new NoTrafficException(
        source
            + ": no HTTP request in "
            + packetCount
            + " packets"
            + (ports == null ? "" : " on those ports")
            + (found.isEmpty() ? "" : " (" + ReasonCounts.describe(found) + ")")
            + (found.containsKey(ExchangeDecoder.TLS)
                ? "; the traffic is encrypted, so record it with the servlet filter or with 'hrrs"
                    + " proxy'"
                : found.containsKey(SNAPPED)
                    ? "; capture whole packets, as with tcpdump -s 0"
                    : found.containsKey(ExchangeDecoder.OTHER_PROTOCOL)
                        ? "; --raw-port records any protocol as bytes"
                        : ""));
  }

  @Override
  public void close() throws IOException {
    packets.close();
  }

  /** Makes the records of one connection. */
  private final class Recorder implements ExchangeDecoder.Listener {
    private final ConnectionTable.Key key;
    private final long openedMicros;
    private @Nullable HttpRequestRecord upgrade;
    private int clientSide;
    private @Nullable String name;
    private @Nullable String client;

    Recorder(ConnectionTable.Key key, long openedMicros) {
      this.key = key;
      this.openedMicros = openedMicros;
    }

    @Override
    public void exchange(
        int side, HttpMessage request, long startMicros, @Nullable RecordedResponse response) {
      if (name == null) {
        name =
            key.endpoint(side)
                + ">"
                + key.endpoint(1 - side)
                + "@"
                + Long.toString(openedMicros, 36);
      }
      if (client == null) {
        client = key.address(side);
      }
      HttpRequestRecord.Builder record =
          request
              .toRecord()
              .id(Long.toString(startMicros, 36) + "-" + ++recordCount)
              .timestamp(
                  Instant.ofEpochSecond(startMicros / 1_000_000, startMicros % 1_000_000 * 1000))
              .connection(name)
              .client(client)
              .scheme("http")
              .response(response);
      ready.add(
          (realIpHeader == null
                  ? record
                  : record.headers(request.head().headers().with(realIpHeader, client)))
              .build());
      clientSide = side;
      upgrade =
          response != null
                  && response.status() == 101
                  && Messages.isWebSocketUpgrade(ready.getLast())
              ? ready.getLast()
              : null;
    }

    @Override
    public @Nullable Conversation upgraded() {
      return upgrade == null ? null : messages.ofWebSocket(upgrade, key, clientSide);
    }

    @Override
    public void proxied(@Nullable String named) {
      client = named == null ? client : named;
    }

    @Override
    public void lost(String reason, String detail) {
      if (++lossCount <= NAMED_LOSSES) {
        losses.add(
            new Skip(
                source + ": between " + key.endpoint(1) + " and " + key.endpoint(0),
                reason,
                detail));
      } else {
        unnamedLosses.add(reason);
      }
    }

    @Override
    public void note(String what) {
      CaptureReader.this.note(what, 1);
    }
  }
}
