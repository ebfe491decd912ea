package dev.hrrs.kafka.internal;

import dev.hrrs.api.Acknowledgement;
import java.time.Instant;
import java.util.Base64;
import java.util.BitSet;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Which messages of a partition have been dealt with. They are sent in order of time and answered
 * in any order, so a commit holds the first offset that is open, and a bitmap of those done beyond
 * it. Any thread may use it.
 */
final class CommitTracker {
  private static final String BITMAP = "hrrs1:";

  /** Brokers take 4,096 bytes of metadata by default. */
  private static final int MAX_BITS = 24_000;

  private final NavigableSet<Long> open = new TreeSet<>();
  private final long resumedAt;
  private final @Nullable Instant origin;
  private final BitSet doneBefore;
  private long fetched;
  private int inUse;
  private boolean revoked;

  CommitTracker(long start, @Nullable OffsetAndMetadata committed, @Nullable Instant origin) {
    this.origin = origin;
    fetched = start;
    resumedAt = committed == null ? start : committed.offset();
    doneBefore = committed == null ? new BitSet() : bitmap(committed.metadata());
  }

  private static BitSet bitmap(String metadata) {
    try {
      return metadata.startsWith(BITMAP)
          ? BitSet.valueOf(Base64.getDecoder().decode(metadata.substring(BITMAP.length())))
          : new BitSet();
    } catch (IllegalArgumentException notOurs) {
      return new BitSet();
    }
  }

  /** Notes a message, unless an earlier member has dealt with it. */
  synchronized boolean admit(long offset) {
    long bit = offset - resumedAt;
    return (bit < 0 || bit >= doneBefore.length() || !doneBefore.get((int) bit))
        && open.add(offset);
  }

  synchronized void fetchedTo(long offset) {
    fetched = offset;
  }

  Acknowledgement acknowledgement(long offset) {
    return new Acknowledgement() {
      private boolean claimed;

      @Override
      public @Nullable Instant origin() {
        return origin;
      }

      @Override
      public boolean isRevoked() {
        synchronized (CommitTracker.this) {
          return revoked && !claimed;
        }
      }

      @Override
      public boolean claim() {
        synchronized (CommitTracker.this) {
          inUse += claimed || revoked ? 0 : 1;
          claimed |= !revoked;
          return claimed;
        }
      }

      @Override
      public void acknowledge() {
        synchronized (CommitTracker.this) {
          inUse -= open.remove(offset) && claimed ? 1 : 0;
        }
      }
    };
  }

  /** Takes back whatever is not in use. */
  synchronized void revoke() {
    revoked = true;
  }

  synchronized boolean isInUse() {
    return inUse > 0;
  }

  synchronized OffsetAndMetadata toCommit() {
    long first = open.isEmpty() ? fetched : open.first();
    long skipped = first - resumedAt;
    BitSet done =
        skipped >= 0 && skipped < doneBefore.length()
            ? doneBefore.get((int) skipped, doneBefore.length())
            : new BitSet();
    done.set(0, (int) Math.max(0, Math.min(MAX_BITS, fetched - first)));
    open.headSet(first + MAX_BITS).forEach(offset -> done.clear((int) (offset - first)));
    return new OffsetAndMetadata(
        first,
        done.isEmpty() ? "" : BITMAP + Base64.getEncoder().encodeToString(done.toByteArray()));
  }
}
