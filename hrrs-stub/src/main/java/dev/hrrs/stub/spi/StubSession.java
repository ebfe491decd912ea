package dev.hrrs.stub.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.stub.internal.CallIndex;
import dev.hrrs.stub.internal.IdBindings;
import dev.hrrs.stub.internal.LiveCall;
import dev.hrrs.stub.internal.RecordedCall;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one sending of one recorded request. They get that request's own answers, whatever
 * else goes on. Any thread may use it.
 */
public final class StubSession {
  /** How long a report waits for a recorded call that may yet be made in the background. */
  private static final long MISSING_CALL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final long BUSY_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final int MOST_REPORTED = 1000;

  private final Stubs stubs;
  private final String recordId;
  private final List<RecordedCall> own;
  private final BitSet used = new BitSet();
  private final IdBindings ids = new IdBindings(true);
  private final List<CallReport.Call> made = new ArrayList<>();

  /**
   * The calls that got none of the request's own answers afresh, by their place among those made.
   */
  private final Map<Integer, LiveCall> extras = new TreeMap<>();

  private final long untiedBefore;
  private final long unansweredBefore;
  private int busy;

  StubSession(Stubs stubs, String recordId) {
    this.stubs = stubs;
    this.recordId = recordId;
    untiedBefore = stubs.untied.sum();
    unansweredBefore = stubs.untiedUnanswered.sum();
    own = recordId.isEmpty() ? List.of() : stubs.index.callsOf(recordId);
  }

  synchronized StubAnswer answer(LiveCall live) {
    notifyAll();
    int usedBefore = used.cardinality();
    RecordedCall call = takeOwn(live);
    if (used.cardinality() == usedBefore && made.size() < MOST_REPORTED && !own.isEmpty()) {
      extras.put(made.size(), live);
    }
    call = call != null ? call : shared(live);
    if (call != null) {
      List<CallReport.Deviation> deviations = call.deviationsOf(live, ids);
      StubAnswer answer =
          StubAnswer.of(call.answer(live, deviations.isEmpty(), ids), call.record.method());
      note(call.label(), answer.problem() == null, deviations);
      return answer;
    }
    RecordedCall nearest = Stubs.nearest(own.isEmpty() ? stubs.index.near(live) : own, live, ids);
    // A call that was sent to the stub itself has no host of its own.
    boolean samePlace =
        nearest != null && (nearest.label().equals(live.label()) || live.isAt(nearest));
    note(
        samePlace ? requireNonNull(nearest).label() : live.label(),
        false,
        samePlace && !own.isEmpty() ? requireNonNull(nearest).deviationsOf(live, ids) : List.of());
    return Stubs.refusal(live, nearest, ids, " for the request " + Text.quote(recordId));
  }

  private void note(String label, boolean answered, List<CallReport.Deviation> deviations) {
    if (made.size() < MOST_REPORTED) {
      made.add(new CallReport.Call(label, answered, deviations));
    }
  }

  /**
   * The first of those left that differs least. A read that has had all its answers gets the last
   * again; a write gets none.
   */
  private @Nullable RecordedCall takeOwn(LiveCall live) {
    int best = -1;
    int least = Integer.MAX_VALUE;
    RecordedCall lastRead = null;
    for (int i = 0; i < own.size() && least > 0; i++) {
      List<CallReport.Deviation> deviations = own.get(i).deviationsOf(live, ids);
      if (!Stubs.fits(deviations)) {
        continue;
      }
      if (used.get(i)) {
        lastRead = own.get(i).isRead() ? own.get(i) : null;
      } else if (deviations.size() < least) {
        best = i;
        least = deviations.size();
      }
    }
    if (best < 0) {
      return lastRead;
    }
    used.set(best);
    return own.get(best);
  }

  /**
   * Which request fills a cache differs from run to run. So a call that is the very same as one
   * that no request caused, or as a read that always got one answer, is answered too.
   */
  private @Nullable RecordedCall shared(LiveCall live) {
    CallIndex.Repeats same = stubs.index.sameAs(live);
    if (same == null) {
      return null;
    }
    RecordedCall first = same.calls.get(0);
    return first.isRead() && same.hasOneAnswer()
        ? first
        : same.calls.stream().filter(call -> call.record.parent() == null).findFirst().orElse(null);
  }

  /**
   * Work has begun that may make calls, such as the request itself or a task that it has started.
   */
  public synchronized void workBegan() {
    busy++;
  }

  public synchronized void workEnded() {
    busy--;
    notifyAll();
  }

  /** Waits for the request's work to end, and a moment for calls that are missing. */
  public synchronized CallReport report() throws InterruptedException {
    long start = System.nanoTime();
    for (long waited = 0;
        waited < (busy > 0 ? BUSY_NANOS : made.size() < own.size() ? MISSING_CALL_NANOS : 0);
        waited = System.nanoTime() - start) {
      wait(10);
    }
    return new CallReport(
        own.stream().map(RecordedCall::label).toList(),
        besideMissingCalls(),
        stubs.untied.sum() - untiedBefore,
        stubs.untiedUnanswered.sum() - unansweredBefore);
  }

  /**
   * An extra call stands in for one of its kind that never came: card A was charged twice, and card
   * B not at all.
   */
  private List<CallReport.Call> besideMissingCalls() {
    List<CallReport.Call> calls = new ArrayList<>(made);
    List<RecordedCall> missing =
        new ArrayList<>(
            IntStream.range(0, own.size()).filter(i -> !used.get(i)).mapToObj(own::get).toList());
    extras.forEach(
        (place, live) -> {
          CallReport.Call call = calls.get(place);
          RecordedCall meant =
              Stubs.nearest(
                  missing.stream().filter(each -> each.label().equals(call.label())).toList(),
                  live,
                  ids);
          if (meant != null) {
            missing.remove(meant);
            calls.set(
                place,
                new CallReport.Call(call.label(), call.answered(), meant.deviationsOf(live, ids)));
          }
        });
    return calls;
  }
}
