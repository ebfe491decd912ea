package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.StreamListener;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings together the calls that several instances make for the same thing, and has one of them
 * sent.
 */
final class MergingMode implements ProxyMode {
  /** Calls that ask for the same. The first one's connection sends it. */
  private static final class Meeting {

    final List<CallComparer.Call> calls = new ArrayList<>();
    final CompletableFuture<Optional<HttpMessage>> answer = new CompletableFuture<>();
    final HeldExchange first;
    final HttpMessage request;
    long decidedNanos;

    Meeting(HeldExchange first, HttpMessage request) {
      this.first = first;
      this.request = request;
    }
  }

  /** {@code meetings} has the one to send first. */
  private record Decision(List<Meeting> meetings, boolean agreed) {

    /** Null denies the calls. */
    void answer(@Nullable HttpMessage response) {
      for (Meeting meeting : meetings) {
        meeting.answer.complete(
            Optional.ofNullable(response).filter(whole -> whole.payload().isComplete()));
      }
    }
  }

  private final CallComparer judge;
  private final int callers;
  private final Duration patience;
  private final boolean enforce;

  /** Comparing bodies would hold up an I/O thread's other connections. */
  private final ScheduledExecutorService matching =
      new ScheduledThreadPoolExecutor(
          1, Threads.named("hrrs-merge"), new ThreadPoolExecutor.DiscardPolicy());

  private final List<Meeting> open = new ArrayList<>();

  /**
   * Calls with a side effect that were sent without all their callers. One that calls late gets the
   * same answer.
   */
  private final List<Meeting> shortHanded = new ArrayList<>();

  MergingMode(CallComparer judge, int callers, Duration patience, boolean enforce) {
    this.judge = judge;
    this.callers = callers;
    this.patience = patience;
    this.enforce = enforce;
  }

  @Override
  public StreamListener serve(ClientConnection client, IncomingRequest request) {
    return new HeldExchange(client, request) {
      @Override
      void judge(HttpMessage whole) {
        HttpRequestRecord record = connection.toRecord(incoming, whole, null, 0);
        matching.execute(() -> connection.loop().runGuarded(() -> meet(this, whole, record)));
      }
    };
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The answer never fails, and the tasks are guarded.
  private void meet(HeldExchange caller, HttpMessage request, HttpRequestRecord record) {
    Loop loop = caller.connection.loop();
    Meeting meeting = join(caller, request, record);
    meeting.answer.thenAccept(
        answer ->
            loop.execute(
                () -> caller.answer(request, answer.orElseGet(caller.connection::denial))));
    settle(decide(meeting, false));
    if (meeting.first.equals(caller)) {
      matching.schedule(
          () -> loop.runGuarded(() -> settle(decide(meeting, true))),
          patience.toNanos(),
          TimeUnit.NANOSECONDS);
    }
  }

  private synchronized Meeting join(
      HeldExchange caller, HttpMessage request, HttpRequestRecord record) {
    CallComparer.Call call = judge.read(record);
    shortHanded.removeIf(
        sent ->
            sent.calls.size() >= callers
                || System.nanoTime() - sent.decidedNanos > 5 * patience.toNanos());
    Meeting meeting =
        Stream.concat(shortHanded.stream(), open.stream())
            .filter(other -> other.calls.size() < callers && judge.match(other.calls.get(0), call))
            .findFirst()
            .orElseGet(() -> new Meeting(caller, request));
    if (meeting.calls.isEmpty()) {
      open.add(meeting);
    }
    meeting.calls.add(call);
    return meeting;
  }

  /** Null if it is still too early, or it has been decided. */
  private synchronized @Nullable Decision decide(Meeting meeting, boolean late) {
    if (!open.contains(meeting) || (meeting.calls.size() < callers && !late)) {
      return null;
    }
    // Calls that differ are joined only once no equal one can be expected, or two users' calls
    // could be mixed up.
    List<Meeting> alike =
        open.stream()
            .filter(other -> place(other).equals(place(meeting)))
            .sorted(Comparator.comparingInt(other -> -other.calls.size()))
            .toList();
    List<Meeting> meetings =
        alike.stream().mapToInt(other -> other.calls.size()).sum() == callers
            ? alike
            : List.of(meeting);
    open.removeAll(meetings);
    List<CallComparer.Call> calls = meetings.stream().flatMap(each -> each.calls.stream()).toList();
    boolean agreed = calls.size() == callers;
    if (!agreed) {
      judge.unmatched(calls.get(0), calls.size(), callers);
    }
    if (!agreed && !enforce && !TargetCall.isRepeatable(meeting.request.head())) {
      meeting.decidedNanos = System.nanoTime();
      shortHanded.add(meeting);
    }
    for (CallComparer.Call call : calls.subList(1, calls.size())) {
      agreed &= judge.agree(calls.get(0), call);
    }
    return new Decision(meetings, agreed);
  }

  private static String place(Meeting meeting) {
    return meeting.request.head().method() + " " + HttpSyntax.path(meeting.request.head().target());
  }

  private void settle(@Nullable Decision decision) {
    if (decision == null) {
      return;
    }
    if (enforce && !decision.agreed()) {
      decision.answer(null);
      return;
    }
    Meeting sent = decision.meetings().get(0);
    ClientConnection connection = sent.first.connection;
    connection
        .loop()
        .execute(
            () ->
                new WholeCall(
                        connection,
                        sent.first.incoming,
                        sent.request,
                        decision::answer,
                        failure -> decision.answer(connection.gatewayError(failure)))
                    .open());
  }

  @Override
  public synchronized DiffSummary soFar() {
    return judge.summarize();
  }

  @Override
  public DiffSummary finish() {
    matching.shutdownNow();
    return soFar();
  }
}
