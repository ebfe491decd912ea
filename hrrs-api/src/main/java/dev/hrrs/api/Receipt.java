package dev.hrrs.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Travels with a record, and acknowledges it to its store when the last holder has released it.
 *
 * <p>A reader from {@code Records.read} only lends a record's receipt: unless the caller holds it,
 * the record is acknowledged when the caller reads on. So a wrapper that passes records on, changes
 * them with {@link HttpRequestRecord#toBuilder} or drops them needs to do nothing. One that keeps a
 * record while it reads others calls {@link #hold} at once, and {@link #lend} when it passes the
 * record on. Any thread may use it.
 */
public final class Receipt {
  /** For a record whose input wants no acknowledgement. */
  public static final Receipt NONE = new Receipt(null);

  /** One hold, which passes to whoever holds the receipt next. */
  public final class Loan {
    private boolean taken;

    private Loan() {}

    /** Whether the receipt has been held since it was lent. */
    public boolean isTaken() {
      synchronized (Receipt.this) {
        return taken;
      }
    }

    /** Releases the hold, unless it has been taken or ended before. */
    public void end() {
      synchronized (Receipt.this) {
        if (!equals(loan)) {
          return;
        }
        loan = null;
      }
      release();
    }
  }

  /** Null once the record is acknowledged. */
  private volatile @Nullable Acknowledgement pending;

  private @Nullable Loan loan;
  private int holds;

  private Receipt(@Nullable Acknowledgement pending) {
    this.pending = pending;
  }

  /** A receipt that nobody holds yet. */
  public static Receipt of(Acknowledgement acknowledgement) {
    return new Receipt(acknowledgement);
  }

  /** Whether a store is still waiting to hear of the record. */
  public boolean isPending() {
    return pending != null;
  }

  /** What the store attached, or null once it has been called. */
  public @Nullable Acknowledgement acknowledgement() {
    return pending;
  }

  /** Puts the acknowledgement off until a matching {@link #release}. */
  public void hold() {
    if (equals(NONE)) {
      return;
    }
    synchronized (this) {
      if (loan == null) {
        holds++;
      } else {
        loan.taken = true;
        loan = null;
      }
    }
  }

  /** Says that this holder has dealt with the record. */
  public void release() {
    Acknowledgement due = pending;
    if (due == null) {
      return;
    }
    synchronized (this) {
      if (--holds != 0 || pending == null) {
        return;
      }
      pending = null;
    }
    due.acknowledge();
  }

  /** Offers the caller's hold to whoever gets the record. End the loan when they come for more. */
  public synchronized Loan lend() {
    loan = new Loan();
    return loan;
  }

  /** See {@link Acknowledgement#isRevoked}. A revoked record is left, and not released. */
  public boolean isRevoked() {
    Acknowledgement store = pending;
    return store != null && store.isRevoked();
  }

  /** See {@link Acknowledgement#claim}. */
  public boolean claim() {
    Acknowledgement store = pending;
    return store == null || store.claim();
  }

  /** See {@link Acknowledgement#awaitsAnswer}. */
  public boolean awaitsAnswer() {
    Acknowledgement store = pending;
    return store != null && store.awaitsAnswer();
  }

  /** See {@link Acknowledgement#origin}. */
  public @Nullable Instant origin() {
    Acknowledgement store = pending;
    return store == null ? null : store.origin();
  }
}
