package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes to a store in batches. Each record ends up acknowledged by the store, refused by it, or in
 * the count of an exception.
 *
 * @param <T> a record in the store's form
 */
public abstract class StoreBatchWriter<T> implements RefusingWriter {
  private static final int MAX_ITEMS = 2000;
  private static final long MAX_BYTES = 4 << 20;

  /** One record of a batch. */
  public static final class Item<T> {
    private final HttpRequestRecord record;
    private final T value;
    private boolean settled;
    private @Nullable String refusal;

    private Item(HttpRequestRecord record, T value) {
      this.record = record;
      this.value = value;
    }

    public T value() {
      return value;
    }

    public void acknowledge() {
      settled = true;
    }

    public void refuse(String why) {
      settled = true;
      refusal = why;
    }
  }

  private final List<Item<T>> batch = new ArrayList<>();
  private final Retries retries;
  private final RefusalRelay refusals;
  private final ConfirmedWrites confirmed;
  private long bytes;

  protected StoreBatchWriter(String store, Duration patience) {
    retries = new Retries(store, patience);
    refusals = new RefusalRelay(store);
    confirmed = new ConfirmedWrites(store);
  }

  protected abstract T encode(HttpRequestRecord record) throws RecordRejectedException;

  /**
   * Acknowledges or refuses each item. After a {@link Retries.TransientException} it is called
   * again, with those that are neither.
   */
  protected abstract void send(List<Item<T>> items) throws IOException;

  /**
   * Whether someone waits at the other end, so that it should be flushed whenever the input pauses.
   */
  public boolean isPrompt() {
    return false;
  }

  /** May come twice. */
  protected abstract void disconnect() throws IOException;

  @Override
  public final void onRefusal(RefusalListener listener) {
    refusals.listen(listener);
  }

  @Override
  public final void write(HttpRequestRecord record) throws IOException {
    batch.add(new Item<>(record, encode(record)));
    bytes += HeapEstimate.of(record);
    if (batch.size() >= MAX_ITEMS || bytes >= MAX_BYTES) {
      sendBatch();
    }
  }

  @Override
  public final void flush() throws IOException {
    sendBatch();
    refusals.throwUnreported();
  }

  private void sendBatch() throws IOException {
    List<Item<T>> items = List.copyOf(batch);
    batch.clear();
    bytes = 0;
    IOException failure = null;
    try {
      retries.call(
          () -> sendUnsettled(items), () -> items.stream().filter(item -> item.settled).count());
    } catch (IOException failed) {
      failure = failed;
    }
    long unsettled = 0;
    for (Item<T> item : items) {
      if (item.refusal != null) {
        refusals.refuse(item.record, item.refusal);
      } else if (item.settled) {
        confirmed.add(1);
      } else {
        unsettled++;
      }
    }
    if (unsettled > 0) {
      throw confirmed.lost(
          failure == null ? "the answer left records out" : Text.cause(failure),
          unsettled + refusals.takeUnreported(),
          failure);
    }
  }

  private int sendUnsettled(List<Item<T>> items) throws IOException {
    List<Item<T>> open = items.stream().filter(item -> !item.settled).toList();
    if (!open.isEmpty()) {
      send(open);
    }
    return open.size();
  }

  @Override
  public final void close() throws IOException {
    try (Closeable connection = this::disconnect) {
      flush();
    }
  }

  @Override
  public final void abort() throws IOException {
    batch.clear();
    disconnect();
  }
}
