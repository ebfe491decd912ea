package dev.hrrs.replayer.internal.session;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the recorded order between sessions that use one row which the recording created: a write
 * follows all earlier uses, and a read the last write. Only the feeder touches it.
 */
final class RowAccess {
  private static final int MAX_READS = 32;

  private @Nullable StepCompletion write;
  private final Deque<StepCompletion> reads = new ArrayDeque<>(2);

  void add(StepCompletion step, boolean writes, Collection<StepCompletion> before) {
    if (write != null && write.endedBefore(step)) {
      before.add(write);
    }
    if (writes) {
      reads.stream().filter(read -> read.endedBefore(step)).forEach(before::add);
      reads.clear();
      write = step;
    } else if (!step.equals(write) && !step.equals(reads.peekLast())) {
      reads.add(step);
      if (reads.size() > MAX_READS) {
        reads.remove();
      }
    }
  }
}
