package dev.hrrs.pcap.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.Conversation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** All the connections of a capture, in bounded memory. Its clock is the packets' own. */
final class ConnectionTable {
  private static final long BUDGET = Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4);
  private static final long IDLE_MICROS = TimeUnit.MINUTES.toMicros(10);
  private static final long TICK_MICROS = 100_000;

  /** Both directions have the same one, with the lower port first. */
  record Key(IpAddress first, int firstPort, IpAddress second, int secondPort) {
    String address(int side) {
      return HttpSyntax.address((side == 0 ? first : second).toInet());
    }

    String endpoint(int side) {
      return side == 0
          ? HttpSyntax.endpoint(first.toInet(), firstPort)
          : HttpSyntax.endpoint(second.toInet(), secondPort);
    }

    @Override
    public int hashCode() {
      return Long.hashCode(
          ((first.low() * 31 + second.low() + first.high() + second.high()) * 65_599 + firstPort)
                  * 0x9e3779b97f4a7c15L
              + secondPort);
    }

    // Spelt out, since linking the generated one shows in the time of a short run.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that
          && firstPort == that.firstPort
          && secondPort == that.secondPort
          && first.low() == that.first.low()
          && second.low() == that.second.low()
          && first.high() == that.first.high()
          && second.high() == that.second.high();
    }
  }

  /** Another key for a connection. {@code swap} is 1 if its sides are the other way round. */
  private record Translation(Key original, int swap) {}

  private final Map<Key, TcpReassembler> all = new LinkedHashMap<>(1024, 0.75f, true);
  private final Map<Key, Translation> translations = new HashMap<>();
  private final Map<TcpReassembler, List<Key>> translatedKeys = new HashMap<>();
  private final TranslatedCopies copies = new TranslatedCopies();
  private final Set<TcpReassembler> watched = new LinkedHashSet<>();
  private final BiFunction<Key, Long, Conversation> conversations;
  private final ObjLongConsumer<String> notes;
  private final long patienceMicros;
  private long bytes;
  private long tickedMicros;

  /** {@code patience} is how long a segment that is out of order is waited for. */
  ConnectionTable(
      BiFunction<Key, Long, Conversation> conversations,
      ObjLongConsumer<String> notes,
      Duration patience) {
    this.conversations = conversations;
    this.notes = notes;
    this.patienceMicros = TimeUnit.MICROSECONDS.convert(patience);
  }

  void accept(TcpSegment segment) {
    int order =
        segment.sourcePort != segment.destinationPort
            ? segment.sourcePort - segment.destinationPort
            : segment.source.low() != segment.destination.low()
                ? Long.compare(segment.source.low(), segment.destination.low())
                : Long.compare(segment.source.high(), segment.destination.high());
    int side = order <= 0 ? 0 : 1;
    Key key =
        side == 0
            ? new Key(
                segment.source, segment.sourcePort, segment.destination, segment.destinationPort)
            : new Key(
                segment.destination, segment.destinationPort, segment.source, segment.sourcePort);
    Translation translation = translations.isEmpty() ? null : translations.get(key);
    if (translation != null) {
      TcpReassembler original = requireNonNull(all.get(translation.original()));
      if (!original.isReplacedBy(side ^ translation.swap(), segment)) {
        pass(original, side ^ translation.swap(), segment);
        return;
      }
      translations.remove(key);
    }
    TcpReassembler connection = all.get(key);
    if (connection == null || connection.isReplacedBy(side, segment)) {
      if (connection != null) {
        close(connection);
      }
      connection =
          new TcpReassembler(conversations.apply(key, segment.micros), notes, segment.micros);
      all.put(key, connection);
    }
    boolean hasData = connection.hasData;
    TranslatedCopies.Sighting first =
        segment.end > segment.start
            ? copies.original(segment, key, side, seen -> !hasData && isLatest(seen))
            : null;
    TcpReassembler original = first == null ? null : all.get(first.key);
    if (first == null || original == null) {
      pass(connection, side, segment);
      return;
    }
    // From here on, each copy of a segment is a retransmission, and fills the other's holes.
    close(connection);
    all.remove(key);
    translations.put(key, new Translation(requireNonNull(first.key), side ^ first.side));
    translatedKeys.computeIfAbsent(original, unused -> new ArrayList<>()).add(key);
    notes.accept("connections seen before and after address translation, and read once", 1);
    pass(original, first.side, segment);
  }

  private boolean isLatest(TranslatedCopies.Sighting sighting) {
    TcpReassembler connection = all.get(sighting.key);
    return connection != null && connection.lastMicros == sighting.micros;
  }

  private void pass(TcpReassembler connection, int side, TcpSegment segment) {
    connection.hasData |= segment.end > segment.start;
    boolean wasWatched = connection.needsWatching();
    connection.accept(side, segment);
    if (connection.needsWatching() != wasWatched) {
      if (wasWatched) {
        watched.remove(connection);
      } else {
        watched.add(connection);
      }
    }
    recount(connection);
    while (bytes > BUDGET) {
      TcpReassembler oldest = all.values().iterator().next();
      notes.accept("connections evicted to bound memory", oldest.isClosed() ? 0 : 1);
      closeOldest();
    }
  }

  private void recount(TcpReassembler connection) {
    long now = connection.footprint();
    bytes += now - connection.countedBytes;
    connection.countedBytes = now;
  }

  void advance(long micros) {
    if (Math.abs(micros - tickedMicros) < TICK_MICROS) {
      return;
    }
    tickedMicros = micros;
    watched.removeIf(
        connection -> {
          connection.tick(micros, patienceMicros);
          recount(connection);
          return !connection.needsWatching();
        });
    while (!all.isEmpty() && micros - all.values().iterator().next().lastMicros > IDLE_MICROS) {
      closeOldest();
    }
  }

  /** Returns false if there was none. */
  boolean closeOldest() {
    Iterator<TcpReassembler> oldestFirst = all.values().iterator();
    if (!oldestFirst.hasNext()) {
      return false;
    }
    close(oldestFirst.next());
    oldestFirst.remove();
    return true;
  }

  private void close(TcpReassembler connection) {
    connection.close();
    watched.remove(connection);
    bytes -= connection.countedBytes;
    if (!translatedKeys.isEmpty()) {
      requireNonNullElse(translatedKeys.remove(connection), List.<Key>of())
          .forEach(translations::remove);
    }
  }
}
