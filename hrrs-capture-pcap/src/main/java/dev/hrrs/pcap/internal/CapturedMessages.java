package dev.hrrs.pcap.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.http.spi.Conversation;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.EndMarkFolder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.RawDecoder;
import dev.hrrs.net.spi.websocket.WebSocketDecoder;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The connections and flows of a capture that carry messages. Its clock is the packets' own. */
final class CapturedMessages {
  private static final long TICK_MICROS = 100_000;
  private static final int MAX_FLOWS = 10_000;

  private final @Nullable BitSet rawPorts;
  private final Framing framing;
  private final ConnectionRecorder.Limits limits;
  private final Consumer<HttpRequestRecord> output;
  private final Set<MessageConversation> watched = new LinkedHashSet<>();

  /** By client and server, in that order. */
  private final Map<ConnectionTable.Key, MessageConversation> flows =
      new LinkedHashMap<>(16, 0.75f, true);

  private long nowMicros;
  private long tickedMicros;
  private long opened;

  CapturedMessages(
      ReadOptions options, Consumer<String> notes, Consumer<HttpRequestRecord> output) {
    String ports = options.settings().get("raw-port");
    String given = options.settings().get("framing");
    rawPorts = ports == null ? null : CaptureReader.ports(ports);
    framing = given == null ? Framing.DEFAULT : Framing.parse(given);
    limits =
        new ConnectionRecorder.Limits(
            options.maxPayloadBytes(), new AtomicLong(Runtime.getRuntime().maxMemory() / 8), notes);
    this.output = output;
  }

  boolean isRaw(int port) {
    return rawPorts != null && rawPorts.get(port);
  }

  /** Null unless one of its ports is a raw one. */
  @Nullable Conversation raw(ConnectionTable.Key key) {
    int client = isRaw(key.firstPort()) ? 1 : 0;
    return !isRaw(key.firstPort()) && !isRaw(key.secondPort())
        ? null
        : open(key, client, null, output, recorder -> new RawDecoder(recorder, "tcp", framing));
  }

  MessageConversation of(MessageProtocol protocol, ConnectionTable.Key key, int client) {
    return open(
        key,
        client,
        null,
        record -> output.accept(protocol.forStorage(record)),
        recorder -> protocol.newDecoder(recorder, framing));
  }

  MessageConversation ofWebSocket(HttpRequestRecord upgrade, ConnectionTable.Key key, int client) {
    return open(key, client, upgrade, output, recorder -> new WebSocketDecoder(upgrade, recorder));
  }

  private MessageConversation open(
      ConnectionTable.Key key,
      int client,
      @Nullable HttpRequestRecord upgrade,
      Consumer<HttpRequestRecord> into,
      Function<ConnectionRecorder, MessageDecoder> decoders) {
    String time = Long.toString(nowMicros, 36);
    EndMarkFolder records = new EndMarkFolder(into);
    ConnectionRecorder recorder =
        upgrade != null
            ? new ConnectionRecorder(
                requireNonNull(upgrade.connection()),
                upgrade.id(),
                requireNonNull(upgrade.client()),
                limits,
                records)
            : new ConnectionRecorder(
                key.endpoint(client) + ">" + key.endpoint(1 - client) + "@" + time,
                time + "-c" + ++opened,
                key.address(client),
                limits,
                records);
    return new MessageConversation(client, decoders.apply(recorder), records, this);
  }

  void accept(TcpSegment datagram) {
    ConnectionTable.Key there =
        new ConnectionTable.Key(
            datagram.source, datagram.sourcePort, datagram.destination, datagram.destinationPort);
    ConnectionTable.Key back =
        new ConnectionTable.Key(
            datagram.destination, datagram.destinationPort, datagram.source, datagram.sourcePort);
    boolean fromClient = isRaw(datagram.destinationPort) && !flows.containsKey(back);
    if (flows.size() == MAX_FLOWS) {
      closeOldestFlow();
    }
    MessageConversation flow =
        flows.computeIfAbsent(
            fromClient ? there : back,
            key ->
                open(
                    key,
                    0,
                    null,
                    output,
                    recorder -> new RawDecoder(recorder, "udp", Framing.DATAGRAMS)));
    if (datagram.missing > 0 || datagram.end == datagram.start) {
      note(datagram.missing > 0 ? CaptureReader.SNAPPED : "empty datagrams");
    } else {
      flow.data(fromClient ? 0 : 1, datagram.bytes, datagram.start, datagram.end, datagram.micros);
    }
  }

  /** Returns false if there was none. */
  boolean closeOldestFlow() {
    Iterator<MessageConversation> oldestFirst = flows.values().iterator();
    if (!oldestFirst.hasNext()) {
      return false;
    }
    oldestFirst.next().finish(true);
    oldestFirst.remove();
    return true;
  }

  void watch(MessageConversation conversation) {
    watched.add(conversation);
  }

  void note(String what) {
    limits.notes().accept(what);
  }

  void advance(long micros) {
    nowMicros = micros;
    if (Math.abs(micros - tickedMicros) >= TICK_MICROS) {
      tickedMicros = micros;
      watched.removeIf(conversation -> !conversation.tick(micros));
    }
  }
}
