package dev.hrrs.replayer.internal.session;

import dev.hrrs.replayer.internal.send.Call;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Holds each call until the steps before it have finished in its run. */
final class DependencyGate {
  /** A call that is held. */
  static final class Waiter {
    private final Call call;
    private final Runnable go;
    private int unfinished;

    private Waiter(Call call, Runnable go) {
      this.call = call;
      this.go = go;
    }
  }

  private static final ThreadLocal<Deque<Waiter>> LETTING_GO =
      ThreadLocal.withInitial(ArrayDeque::new);

  private final Set<Waiter> held = ConcurrentHashMap.newKeySet();

  int heldCount() {
    return held.size();
  }

  void pass(Call call, int run, Collection<StepCompletion> before, Runnable go) {
    synchronized (this) {
      Waiter waiter = new Waiter(call, go);
      for (StepCompletion step : before) {
        if (!step.finished.get(run)) {
          step.waiters = step.waiters == null ? new HashMap<>(2) : step.waiters;
          step.waiters.computeIfAbsent(run, unused -> new ArrayList<>(1)).add(waiter);
          waiter.unfinished++;
        }
      }
      if (waiter.unfinished > 0) {
        held.add(waiter);
        return;
      }
    }
    go.run();
  }

  void finish(StepCompletion step, int run) {
    List<Waiter> free;
    synchronized (this) {
      step.finished.set(run);
      free = step.waiters == null ? null : step.waiters.remove(run);
      if (free == null) {
        return;
      }
      free.removeIf(waiter -> --waiter.unfinished > 0 || !held.remove(waiter));
    }
    letGo(free);
  }

  /** A call that is skipped finishes at once, so a long row of them would overflow the stack. */
  private void letGo(List<Waiter> free) {
    Deque<Waiter> queue = LETTING_GO.get();
    boolean outermost = queue.isEmpty();
    queue.addAll(free);
    try {
      for (; outermost && !queue.isEmpty(); queue.remove()) {
        queue.element().go.run();
      }
    } finally {
      if (outermost) {
        queue.clear();
      }
    }
  }

  /** Takes back the calls that are held. They will never go. */
  synchronized List<Call> withdraw() {
    List<Call> calls = held.stream().map(waiter -> waiter.call).toList();
    held.clear();
    return calls;
  }
}
