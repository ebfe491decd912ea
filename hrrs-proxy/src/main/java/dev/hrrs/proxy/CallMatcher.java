package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.streams.spi.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings together the calls that several instances make for the same thing, and has one of them
 * sent. An {@code A} is an answer.
 */
final class CallMatcher<C extends CallMatcher.Caller, A> {

  /** One instance's call. */
  interface Caller {
    HttpRequestRecord record();

    Loop loop();

    /** Only calls with an equal one can meet. */
    Object scope();

    /** Calls that differ are joined only if this is equal too. */
    String place();

    /** How many callers its scope has. */
    int expected();

    /** Whether no other call can come in its scope once that many have. */
    default boolean isScopeClosed() {
      return false;
    }

    /**
     * Whether an instance that makes it late must get the stored answer, so that it has its effect
     * once.
     */
    boolean hasSideEffect();

    /** Whether they are known to be one instance's. */
    default boolean isFromSameInstance(Caller other) {
      return false;
    }
  }

  /** Sends the first of the calls, on its loop. An answer of null denies them all. */
  interface Sender<C, A> {
    void send(List<C> callers, Consumer<@Nullable A> answer);
  }

  /** Calls that ask for the same. */
  private final class Meeting {
    final List<C> callers = new ArrayList<>();
    final List<CallComparer.Call> calls = new ArrayList<>();
    final CompletableFuture<Optional<A>> answer = new CompletableFuture<>();
    long decidedNanos;

    C first() {
      return callers.get(0);
    }

    boolean isFull() {
      return callers.size() >= first().expected();
    }
  }

  private final CallComparer judge;
  private final Duration patience;
  private final boolean enforce;
  private final Sender<C, A> sender;

  /** Comparing bodies would hold up an I/O thread's other connections. */
  private final ScheduledExecutorService matching =
      new ScheduledThreadPoolExecutor(
          1, Threads.named("hrrs-merge"), new ThreadPoolExecutor.DiscardPolicy());

  private final List<Meeting> open = new ArrayList<>();

  /** Calls with a side effect that were sent without all their callers. */
  private final List<Meeting> shortHanded = new ArrayList<>();

  CallMatcher(CallComparer judge, Duration patience, boolean enforce, Sender<C, A> sender) {
    this.judge = judge;
    this.patience = patience;
    this.enforce = enforce;
    this.sender = sender;
  }

  /** {@code onAnswer} runs on the caller's loop, and gets nothing if the call is denied. */
  void submit(C caller, Consumer<Optional<A>> onAnswer) {
    matching.execute(() -> caller.loop().runGuarded(() -> meet(caller, onAnswer)));
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The answer never fails, and the tasks are guarded.
  private synchronized void meet(C caller, Consumer<Optional<A>> onAnswer) {
    Meeting meeting = join(caller);
    meeting.answer.thenAccept(answer -> caller.loop().execute(() -> onAnswer.accept(answer)));
    decide(meeting, false);
    if (meeting.first().equals(caller)) {
      matching.schedule(
          () -> caller.loop().runGuarded(() -> decide(meeting, true)),
          patience.toNanos(),
          TimeUnit.NANOSECONDS);
    }
  }

  private Meeting join(C caller) {
    CallComparer.Call call = judge.read(caller.record());
    shortHanded.removeIf(
        sent -> sent.isFull() || System.nanoTime() - sent.decidedNanos > 5 * patience.toNanos());
    Meeting meeting =
        Stream.concat(shortHanded.stream(), open.stream())
            .filter(
                other ->
                    !other.isFull()
                        && other.first().scope().equals(caller.scope())
                        && other.callers.stream().noneMatch(caller::isFromSameInstance)
                        && judge.match(other.calls.get(0), call))
            .findFirst()
            .orElseGet(Meeting::new);
    if (meeting.calls.isEmpty()) {
      open.add(meeting);
    }
    meeting.callers.add(caller);
    meeting.calls.add(call);
    return meeting;
  }

  private synchronized void decide(Meeting meeting, boolean late) {
    C first = meeting.first();
    if (!open.contains(meeting) || !(meeting.isFull() || late || first.isScopeClosed())) {
      return;
    }
    // Calls that differ are joined only once no equal one can be expected, or two users' calls
    // could be mixed up.

    List<Meeting> alike =
        open.stream()
            .filter(
                other ->
                    other.first().scope().equals(first.scope())
                        && other.first().place().equals(first.place()))
            .sorted(Comparator.comparingInt(other -> -other.calls.size()))
            .toList();
    boolean complete =
        alike.stream().mapToInt(other -> other.calls.size()).sum() >= first.expected();
    if (first.isScopeClosed() && !complete && !late) {
      return;
    }
    List<Meeting> meetings =
        first.isScopeClosed()
                || alike.stream().mapToInt(other -> other.calls.size()).sum() == first.expected()
            ? alike
            : List.of(meeting);
    open.removeAll(meetings);
    List<CallComparer.Call> calls = meetings.stream().flatMap(each -> each.calls.stream()).toList();
    boolean agreed = calls.size() >= first.expected();
    if (!agreed) {
      judge.unmatched(calls.get(0), calls.size(), first.expected());
    }
    if (!agreed && !enforce && first.hasSideEffect()) {
      meeting.decidedNanos = System.nanoTime();
      shortHanded.add(meeting);
    }
    for (CallComparer.Call call : calls.subList(1, calls.size())) {
      agreed &= judge.agree(calls.get(0), call);
    }
    Consumer<@Nullable A> answer =
        given -> meetings.forEach(each -> each.answer.complete(Optional.ofNullable(given)));
    List<C> callers = meetings.stream().flatMap(each -> each.callers.stream()).toList();
    if (enforce && !agreed) {
      answer.accept(null);
    } else {
      callers.get(0).loop().execute(() -> sender.send(callers, answer));
    }
  }

  synchronized DiffSummary summarize() {
    return judge.summarize();
  }

  void stop() {
    matching.shutdownNow();
  }
}
