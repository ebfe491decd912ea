package dev.hrrs.api.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells an input when its records have been dealt with, so that it can acknowledge or commit them.
 * Records are known by identity. Any thread may use it.
 */
public final class Receipts {
  /** For inputs that want none. */
  public static final Receipts NONE = new Receipts();

  /** When a consumer will settle each record. */
  public enum Promise {
    STORED,
    ANSWERED
  }

  /** An input's end of one record. */
  public interface Receipt {
    void settle();

    /** Whether the input has given the record to another consumer. */
    default boolean isTakenBack() {
      return false;
    }

    /** Once this has returned true, the record is not taken back. */
    default boolean claim() {
      return true;
    }
  }

  /** A reader that passes on the receipts of its input. */
  public interface Holder {
    Receipts receipts();
  }

  /** A receipt, and the number of settlements that it still needs. */
  private static final class Debt {
    final Receipt receipt;
    int parts;

    Debt(Receipt receipt) {
      this.receipt = receipt;
    }
  }

  private record Share(Debt debt, int parts) {}

  private final IdentityHashMap<HttpRequestRecord, Share> shares = new IdentityHashMap<>();
  private volatile @Nullable Promise promise;
  private volatile @Nullable Instant origin;
  private volatile boolean issued;

  public static Receipts of(HttpRequestRecordReader reader) {
    return reader instanceof Holder holder ? holder.receipts() : NONE;
  }

  /** For the consumer, before it reads. Without it, a record is settled when it is read. */
  public void promise(Promise when) {
    promise = equals(NONE) ? null : when;
  }

  public @Nullable Promise promised() {
    return promise;
  }

  /** Whether any record has come with a receipt. */
  public boolean areIssued() {
    return issued;
  }

  /**
   * Where several consumers share the input, the time of the first record that any of them gets.
   */
  public @Nullable Instant origin() {
    return origin;
  }

  public void origin(Instant time) {
    origin = time;
  }

  synchronized void issue(HttpRequestRecord record, Receipt receipt) {
    issued = true;
    give(record, new Debt(receipt), 1);
  }

  /** The results stand for the record from now on. With none, it is settled. */
  public void replace(HttpRequestRecord record, List<HttpRequestRecord> results) {
    if (!issued) {
      return;
    }
    Debt debt;
    synchronized (this) {
      debt = take(record);
      if (debt == null) {
        return;
      }
      results.forEach(result -> give(result, debt, 1));
      if (debt.parts > 0) {
        return;
      }
    }
    debt.receipt.settle();
  }

  public void settle(HttpRequestRecord record) {
    replace(record, List.of());
  }

  /** Whether the record is another consumer's by now. If so, it is forgotten. */
  public boolean isTakenBack(HttpRequestRecord record) {
    return !keep(record, receipt -> !receipt.isTakenBack(), 0);
  }

  /**
   * Called right before a record is used, which must then be settled this many times. False if it
   * is another consumer's by now.
   */
  public boolean claim(HttpRequestRecord record, int settlements) {
    return keep(record, Receipt::claim, settlements - 1);
  }

  private boolean keep(HttpRequestRecord record, Predicate<Receipt> isOurs, int moreParts) {
    if (!issued) {
      return true;
    }
    synchronized (this) {
      Debt debt = take(record);
      boolean ours = debt == null || isOurs.test(debt.receipt);
      if (debt != null && ours) {
        give(record, debt, 1 + moreParts);
      }
      return ours;
    }
  }

  private void give(HttpRequestRecord record, Debt debt, int parts) {
    debt.parts += parts;
    shares.merge(
        record, new Share(debt, parts), (held, more) -> new Share(debt, held.parts() + parts));
  }

  private @Nullable Debt take(HttpRequestRecord record) {
    Share share = shares.remove(record);
    if (share == null) {
      return null;
    }
    if (share.parts() > 1) {
      shares.put(record, new Share(share.debt(), share.parts() - 1));
    }
    share.debt().parts--;
    return share.debt();
  }
}
