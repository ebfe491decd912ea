package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.internal.send.Call;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Learns from the events of one live stream as they come, and lets go the requests that wait. */
final class EventLearner implements Call.EventListener {
  /** The target may leave some recorded events out, or send them in another order. */
  private static final int LOOKAHEAD = 8;

  private final Deque<LearningPlan> pending;
  private final Function<LearningPlan, LiveValueLearner> learners;
  private final Consumer<StepCompletion> onLearned;

  EventLearner(
      List<LearningPlan> events,
      Function<LearningPlan, LiveValueLearner> learners,
      Consumer<StepCompletion> onLearned) {
    this.pending = new ArrayDeque<>(events);
    this.learners = learners;
    this.onLearned = onLearned;
  }

  @Override
  public void event(String text) {
    LearningPlan learned = match(LearningPlan.readEvent(text));
    if (learned != null) {
      onLearned.accept(learned.step());
    }
  }

  private synchronized @Nullable LearningPlan match(MessageTree live) {
    Iterator<LearningPlan> candidates = pending.iterator();
    for (int tried = 0; tried < LOOKAHEAD && candidates.hasNext(); tried++) {
      LearningPlan candidate = candidates.next();
      if (learners.apply(candidate).learnEvent(live)) {
        candidates.remove();
        return candidate;
      }
    }
    return null;
  }

  @Override
  public synchronized boolean wantsMore() {
    return !pending.isEmpty();
  }

  @Override
  public void ended() {
    List<LearningPlan> missed;
    synchronized (this) {
      missed = List.copyOf(pending);
      pending.clear();
    }
    missed.forEach(event -> onLearned.accept(event.step()));
  }
}
