package dev.hrrs.pcap.internal;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.streams.spi.Closer;
import java.io.IOException;
import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The packets of several files by time, so that a connection may span them. A file is opened when
 * its turn comes.
 */
final class PacketMerge implements PacketSource {
  private static final class Cursor {
    final String name;
    final RecordFormat.Opener opener;
    final int rank;
    @Nullable CaptureFile file;
    @Nullable Packet packet;
    long micros;

    Cursor(String name, RecordFormat.Opener opener, int rank) {
      this.name = name;
      this.opener = opener;
      this.rank = rank;
    }
  }

  private final PriorityQueue<Cursor> cursors =
      new PriorityQueue<>(
          Comparator.<Cursor>comparingLong(cursor -> cursor.micros)
              .thenComparingInt(cursor -> cursor.rank));
  private final ReadOptions options;

  PacketMerge(Map<String, RecordFormat.Opener> files, ReadOptions options) throws IOException {
    this.options = options;
    for (Map.Entry<String, RecordFormat.Opener> file : files.entrySet()) {
      Cursor cursor = new Cursor(file.getKey(), file.getValue(), cursors.size());
      try (CaptureFile firstLook =
          new CaptureFile(cursor.opener.open(), cursor.name, options.silenced())) {
        Packet first = firstLook.next();
        cursor.micros = first == null ? 0 : first.micros;
      }
      cursors.add(cursor);
    }
  }

  @Override
  public @Nullable Packet next() throws IOException {
    while (!cursors.isEmpty()) {
      Cursor earliest = cursors.element();
      Packet packet = earliest.packet;
      if (packet != null) {
        earliest.packet = null;
        return packet;
      }
      CaptureFile file =
          earliest.file == null
              ? new CaptureFile(earliest.opener.open(), earliest.name, options)
              : earliest.file;
      earliest.file = file;
      packet = file.next();
      cursors.remove();
      if (packet == null) {
        file.close();
      } else {
        earliest.packet = packet;
        earliest.micros = packet.micros;
        cursors.add(earliest);
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    Closer.forEach(
        cursors,
        cursor -> {
          if (cursor.file != null) {
            cursor.file.close();
          }
        });
  }
}
