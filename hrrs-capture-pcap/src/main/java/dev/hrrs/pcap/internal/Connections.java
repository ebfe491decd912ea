package dev.hrrs.pcap.internal;

import dev.hrrs.http.internal.Conversation;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** All the connections of a capture, in bounded memory. Its clock is the packets' own. */
final class Connections {
  private static final long BUDGET = Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4);
  private static final long IDLE_MICROS = TimeUnit.MINUTES.toMicros(10);
  private static final long TICK_MICROS = 100_000;

  /** Both directions have the same one. */
  record Key(Address first, int firstPort, Address second, int secondPort) {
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

  private final Map<Key, Connection> all = new LinkedHashMap<>(1024, 0.75f, true);
  private final Set<Connection> watched = new LinkedHashSet<>();
  private final BiFunction<Key, Long, Conversation> conversations;
  private final ObjLongConsumer<String> notes;
  private final long patienceMicros;
  private long bytes;
  private long tickedMicros;

  /** {@code patience} is how long a segment that is out of order is waited for. */
  Connections(
      BiFunction<Key, Long, Conversation> conversations,
      ObjLongConsumer<String> notes,
      Duration patience) {
    this.conversations = conversations;
    this.notes = notes;
    this.patienceMicros = TimeUnit.MICROSECONDS.convert(patience);
  }

  void accept(Segment segment) {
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
    Connection connection = all.get(key);
    if (connection == null || connection.isReplacedBy(side, segment)) {
      if (connection != null) {
        close(connection);
      }
      connection = new Connection(conversations.apply(key, segment.micros), notes, segment.micros);
      all.put(key, connection);
    }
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
      Connection oldest = all.values().iterator().next();
      notes.accept("connections evicted to bound memory", oldest.isClosed() ? 0 : 1);
      closeOldest();
    }
  }

  private void recount(Connection connection) {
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
    Iterator<Connection> oldestFirst = all.values().iterator();
    if (!oldestFirst.hasNext()) {
      return false;
    }
    close(oldestFirst.next());
    oldestFirst.remove();
    return true;
  }

  private void close(Connection connection) {
    connection.close();
    watched.remove(connection);
    bytes -= connection.countedBytes;
  }
}
