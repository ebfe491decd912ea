package dev.hrrs.api;

import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** The limits that a reader keeps, and who hears of what it skips. Immutable. */
public final class ReadOptions {
  /** Lines up to 64 MiB, message heads up to 256 KiB, and a logged warning for each skip. */
  public static final ReadOptions DEFAULTS = new ReadOptions();

  private static final int LARGEST_LIMIT = 1 << 30;

  // Set only on a copy that nobody has seen yet.
  private SkipHandler skipHandler = SkipHandler.WARN;
  private int maxLineBytes = 64 << 20;
  private int maxHeadBytes = 256 << 10;
  private int maxPayloadBytes = 10 << 20;
  private Map<String, String> settings = Map.of();
  private ObjLongConsumer<String> notes = (what, count) -> {};
  private BooleanSupplier stopSignal = () -> false;
  private boolean live;

  private ReadOptions() {}

  private ReadOptions with(Consumer<ReadOptions> change) {
    ReadOptions copy = new ReadOptions();
    copy.skipHandler = skipHandler;
    copy.maxLineBytes = maxLineBytes;
    copy.maxHeadBytes = maxHeadBytes;
    copy.maxPayloadBytes = maxPayloadBytes;
    copy.settings = settings;
    copy.notes = notes;
    copy.stopSignal = stopSignal;
    copy.live = live;
    change.accept(copy);
    return copy;
  }

  public SkipHandler skipHandler() {
    return skipHandler;
  }

  public int maxLineBytes() {
    return maxLineBytes;
  }

  /** The most that the URI and headers of one message may take. */
  public int maxHeadBytes() {
    return maxHeadBytes;
  }

  /** The most that is kept of a body which is taken from the network. */
  public int maxPayloadBytes() {
    return maxPayloadBytes;
  }

  /**
   * What only some formats and stores understand, under the names of the commands' flags, such as
   * {@code port}.
   */
  public Map<String, String> settings() {
    return settings;
  }

  /**
   * Counts what a user should know of an input besides its records, such as the gaps in a capture.
   */
  public void note(String what, long count) {
    if (count != 0) {
      notes.accept(what, count);
    }
  }

  /** Whether an input with no end of its own should give what it holds, and end. */
  public boolean isStopping() {
    return stopSignal.getAsBoolean();
  }

  /** Whether the input arrives as it is made, so that no record should be held back for long. */
  public boolean isLive() {
    return live;
  }

  public ReadOptions withSkipHandler(SkipHandler handler) {
    return with(copy -> copy.skipHandler = handler);
  }

  public ReadOptions withMaxLineBytes(long bytes) {
    return with(copy -> copy.maxLineBytes = limit(bytes));
  }

  public ReadOptions withMaxHeadBytes(long bytes) {
    return with(copy -> copy.maxHeadBytes = limit(bytes));
  }

  public ReadOptions withMaxPayloadBytes(long bytes) {
    return with(copy -> copy.maxPayloadBytes = bytes == 0 ? 0 : limit(bytes));
  }

  public ReadOptions withSettings(Map<String, String> given) {
    return with(copy -> copy.settings = Map.copyOf(given));
  }

  /** The listener may be called from another thread. */
  public ReadOptions withNotes(ObjLongConsumer<String> listener) {
    return with(copy -> copy.notes = listener);
  }

  public ReadOptions withStopSignal(BooleanSupplier signal) {
    return with(copy -> copy.stopSignal = signal);
  }

  public ReadOptions asLive() {
    return with(copy -> copy.live = true);
  }

  /** For a second reading, whose skips and notes have been heard of. */
  public ReadOptions silenced() {
    return withSkipHandler(skip -> {}).withNotes((what, count) -> {});
  }

  private static int limit(long bytes) {
    if (bytes < 1 || bytes > LARGEST_LIMIT) {
      throw new IllegalArgumentException(
          "a size limit must be from 1 byte to 1g, not " + bytes + " bytes");
    }
    return (int) bytes;
  }
}
