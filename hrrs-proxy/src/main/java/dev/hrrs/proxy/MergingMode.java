package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings together the calls that several instances make for the same thing, and has one of them
 * sent.
 */
final class MergingMode implements Proxy.Mode {
  /**
   * Calls that ask for the same. One of their threads settles it, and the others wait for the
   * answer.
   */
  private static final class Meeting {
    final List<CallComparer.Call> calls = new ArrayList<>();
    final CompletableFuture<Optional<HttpMessage>> answer = new CompletableFuture<>();
    final HttpMessage request;
    long decidedNanos;

    Meeting(HttpMessage request) {
      this.request = request;
    }
  }

  /** {@code meetings} has the one to send first. */
  private record Decision(List<Meeting> meetings, boolean agreed) {}

  private final CallComparer judge;
  private final int callers;
  private final Duration patience;
  private final boolean enforce;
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
  public boolean serve(ClientConnection connection, IncomingRequest incoming)
      throws IOException, InterruptedException {
    HttpMessage request = connection.readWhole(incoming);
    if (!request.payload().isComplete() || ForwardedHeads.asksForUpgrade(request.head())) {
      connection.answer(incoming, request, connection.denial());
      return true;
    }
    Meeting meeting = join(request, connection.toRecord(incoming, request, null));
    Optional<HttpMessage> answer;
    try {
      settle(decide(meeting, false), connection);
      try {
        answer = meeting.answer.get(patience.toNanos(), TimeUnit.NANOSECONDS);
      } catch (TimeoutException unmatched) {
        settle(decide(meeting, true), connection);
        answer = meeting.answer.get();
      }
    } catch (ExecutionException impossible) {
      throw new IllegalStateException(impossible);
    }
    connection.answer(incoming, request, answer.orElseGet(connection::denial));
    return true;
  }

  private synchronized Meeting join(HttpMessage request, HttpRequestRecord record) {
    CallComparer.Call call = judge.read(record);
    shortHanded.removeIf(
        sent ->
            sent.calls.size() >= callers
                || System.nanoTime() - sent.decidedNanos > 5 * patience.toNanos());
    Meeting meeting =
        Stream.concat(shortHanded.stream(), open.stream())
            .filter(other -> other.calls.size() < callers && judge.match(other.calls.get(0), call))
            .findFirst()
            .orElseGet(() -> new Meeting(request));
    if (meeting.calls.isEmpty()) {
      open.add(meeting);
    }
    meeting.calls.add(call);
    return meeting;
  }

  /** Null if it is still too early, or another thread has decided. */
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
    if (!agreed && !enforce && !UpstreamConnection.isRepeatable(meeting.request.head())) {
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

  private void settle(@Nullable Decision decision, ClientConnection connection) {
    if (decision == null) {
      return;
    }
    HttpMessage response = null;
    try {
      response =
          enforce && !decision.agreed() ? null : connection.ask(decision.meetings().get(0).request);
    } catch (IOException failure) {
      response = connection.gatewayError(failure);
    } finally {
      for (Meeting meeting : decision.meetings()) {
        meeting.answer.complete(
            Optional.ofNullable(response).filter(whole -> whole.payload().isComplete()));
      }
    }
  }

  @Override
  public DiffSummary soFar() {
    return finish();
  }

  @Override
  public synchronized DiffSummary finish() {
    return judge.summarize();
  }
}
