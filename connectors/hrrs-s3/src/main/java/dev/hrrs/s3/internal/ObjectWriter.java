package dev.hrrs.s3.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.FileSequence;
import dev.hrrs.records.spi.NamePattern;
import dev.hrrs.records.spi.RecordStreams;
import dev.hrrs.records.spi.SizedWriter;
import dev.hrrs.streams.spi.ConfirmedWrites;
import dev.hrrs.streams.spi.DeferringWriter;
import dev.hrrs.streams.spi.ReplyChannel;
import dev.hrrs.streams.spi.Units;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes objects as a file's writer does files. A record is safe only once its object is complete,
 * and its input hears of it no earlier.
 */
final class ObjectWriter implements DeferringWriter {
  /**
   * For live records, unless a rotation interval says otherwise. It bounds what a killed writer
   * loses.
   */
  private static final Duration OLDEST = Duration.ofMinutes(5);

  /** An input that waits for acknowledgements may send no more until it has them. */
  private static final long AWAITED_QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** MQTT numbers its messages in 16 bits. */
  private static final int MOST_AWAITED = 30_000;

  private static final long AWAITED_OLDEST_NANOS = TimeUnit.SECONDS.toNanos(20);

  private final Bucket bucket;
  private final NamePattern names;
  private final FileSequence sequence;
  private final @Nullable String format;
  private final boolean live;
  private final long maxBytes;
  private final long maxRecords;
  private final long intervalMillis;
  private final ConfirmedWrites confirmed;
  private @Nullable OpenObject current;

  private boolean needsEmptyObject;

  private final class OpenObject {
    final Upload upload;
    final SizedWriter writer;
    final List<Receipt> receipts = new ArrayList<>();
    final long openedNanos = System.nanoTime();

    long writtenNanos;
    long records;
    long weight;

    OpenObject(String key) throws IOException {
      upload = new Upload(bucket, key, !live && !names.varies());
      writer = RecordStreams.writer(bucket.locationOf(key), upload, format, live);
    }
  }

  ObjectWriter(Bucket bucket, String key, Map<String, String> settings) {
    this.bucket = bucket;
    format = settings.get("format");
    live = settings.containsKey("append");
    maxBytes = Units.size(settings.getOrDefault("rotate-size", "0"));
    maxRecords = Long.parseLong(settings.getOrDefault("rotate-count", "0"));
    intervalMillis = Units.duration(settings.getOrDefault("rotate-interval", "0")).toMillis();
    names =
        NamePattern.of(
            Path.of(key), maxBytes > 0 || maxRecords > 0 || intervalMillis > 0, settings);
    sequence = new FileSequence(names, this::existing);
    confirmed = new ConfirmedWrites("s3://" + bucket.name);
    needsEmptyObject = !live && !names.varies();
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    sequence.advance(record);
    OpenObject object;
    try {
      if (current != null && isFinished(current)) {
        complete();
      }
      object = current == null ? openNext() : current;
      object.writer.write(record);
    } catch (RecordRejectedException rejected) {
      throw rejected;
    } catch (IOException failure) {
      throw lost(failure, 1);
    }
    object.records++;
    object.weight += sequence.weightOf(record);
    object.writtenNanos = System.nanoTime();
    if (ReplyChannel.isKeptByInput(record)) {
      record.receipt().hold();
      object.receipts.add(record.receipt());
    }
  }

  private boolean isFinished(OpenObject object) throws IOException {
    return object.receipts.size() >= MOST_AWAITED
        || (maxRecords > 0 && object.weight >= maxRecords)
        || (maxBytes > 0 && object.writer.hasReached(maxBytes))
        || sequence.hasMovedOn(Duration.ofMillis(intervalMillis));
  }

  private OpenObject openNext() throws IOException {
    String key = sequence.next().toString().replace(File.separatorChar, '/');
    needsEmptyObject = false;
    current = new OpenObject(key);
    return current;
  }

  /** A writer that may not list starts at the first index, and replaces nothing all the same. */
  private List<Path> existing() throws IOException {
    List<Path> found = new ArrayList<>();
    String folder = names.directory().toString().replace(File.separatorChar, '/');
    try {
      bucket.list(
          folder.isEmpty() ? "" : folder + "/",
          object ->
              Optional.of(Bucket.asPath(object.key()))
                  .filter(names::matches)
                  .ifPresent(found::add));
    } catch (IOException failure) {
      if (Bucket.statusOf(failure) != 403) {
        throw failure;
      }
    }
    return found;
  }

  private void complete() throws IOException {
    OpenObject object = current;
    if (object != null) {
      object.writer.close();
      current = null;
      confirmed.add(object.records);
      object.receipts.forEach(Receipt::release);
    }
  }

  private RecordsLostException lost(IOException failure, long more) {
    long records = unconfirmed() + more;
    discard();
    return confirmed.lost(
        Text.cause(
            failure instanceof RecordsLostException && failure.getCause() != null
                ? failure.getCause()
                : failure),
        records,
        failure);
  }

  private void discard() {
    OpenObject object = current;
    current = null;
    needsEmptyObject = false;
    if (object != null) {
      try {
        object.writer.abort();
      } catch (IOException impossible) {
        throw new UncheckedIOException(impossible);
      }
      object.upload.discard();
    }
  }

  @Override
  public long unconfirmed() {
    return current == null ? 0 : current.records;
  }

  @Override
  public void confirm() throws IOException {
    try {
      complete();
    } catch (IOException failure) {
      throw lost(failure, 0);
    }
  }

  @Override
  public void flush() throws IOException {
    OpenObject object = current;
    long now = System.nanoTime();
    if (object != null
        && live
        && (now - object.openedNanos
                > (intervalMillis > 0
                    ? TimeUnit.MILLISECONDS.toNanos(intervalMillis)
                    : OLDEST.toNanos())
            || (maxRecords > 0 && object.weight >= maxRecords)
            || (!object.receipts.isEmpty()
                && (now - object.writtenNanos > AWAITED_QUIET_NANOS
                    || now - object.openedNanos > AWAITED_OLDEST_NANOS)))) {
      confirm();
    }
  }

  @Override
  public void close() throws IOException {
    try (bucket) {
      if (needsEmptyObject) {
        sequence.advance(Instant.EPOCH);
        openNext();
      }
      confirm();
    }
  }

  /** Live records cannot be had again, and so are kept. */
  @Override
  public void abort() throws IOException {
    if (!live) {
      discard();
    }
    close();
  }
}
