package dev.hrrs.stub.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.stub.internal.CallIndex;
import dev.hrrs.stub.internal.IdBindings;
import dev.hrrs.stub.internal.LiveCall;
import dev.hrrs.stub.internal.RecordedCall;
import dev.hrrs.stub.internal.ValueOrigins;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The calls of a recording, ready to answer live ones. Any thread may use it. */
public final class Stubs {
  /** How many sendings are remembered, for their later calls and their reports. */
  private static final int MOST_SESSIONS = 10_000;

  /** How far past the next repeat one is looked for whose clocks and ids fit. */
  private static final int MOST_TRIED = 32;

  final CallIndex index;
  final LongAdder untied = new LongAdder();
  final LongAdder untiedUnanswered = new LongAdder();
  private final Accounting loaded;
  private final Consumer<String> problems;
  private final IdBindings ids = new IdBindings(false);
  private final Map<String, StubSession> sessions =
      Collections.synchronizedMap(new LruMap<>(MOST_SESSIONS));
  private final LongAdder answered = new LongAdder();
  private final LongAdder unmatched = new LongAdder();

  private Stubs(CallIndex index, Accounting loaded, Consumer<String> problems) {
    this.index = index;
    this.loaded = loaded;
    this.problems = problems;
  }

  /**
   * Keeps the outgoing calls. If there are none, and {@code servesAll}, it keeps every exchange.
   * {@code problems} hears of each call that has no answer.
   */
  public static Stubs load(
      HttpRequestRecordReader records, boolean servesAll, Consumer<String> problems)
      throws IOException {
    long limit = Runtime.getRuntime().maxMemory() / 2;
    List<HttpRequestRecord> calls = new ArrayList<>();
    ValueOrigins origins = new ValueOrigins();
    ValueOrigins ofServed = new ValueOrigins();
    ReasonCounts skipped = new ReasonCounts();
    boolean outgoingOnly = !servesAll;
    long bytes = 0;
    long read = 0;
    for (HttpRequestRecord record = records.read(); record != null; record = records.read()) {
      boolean outgoing = record.direction() == Direction.OUTGOING;
      RecordedResponse response = record.response();
      if (record.kind() != RecordKind.HTTP
          || ((outgoing || !outgoingOnly) && (response == null || response.status() < 200))) {
        skipped.add(record.kind() != RecordKind.HTTP ? "other protocol" : "no recorded response");
        continue;
      }
      read++;
      if (outgoing && !outgoingOnly) {
        outgoingOnly = true;
        calls.clear();
        ofServed = new ValueOrigins();
        bytes = 0;
      }
      origins.learn(record, outgoing);
      if (!outgoingOnly) {
        ofServed.learn(record, true);
      }
      if (outgoing || !outgoingOnly) {
        calls.add(record);
        bytes += HeapEstimate.of(record) + 4L * record.payload().size() + 600;
      }
      if (bytes + origins.footprint() + ofServed.footprint() > limit) {
        throw new IOException(
            "the recording needs over half of the heap, at record "
                + read
                + "; select fewer records, or give Java more with -Xmx");
      }
    }
    skipped.addAll(records.skipped());
    return new Stubs(
        new CallIndex(calls, outgoingOnly ? origins : ofServed),
        new Accounting(
            calls.size(),
            read - calls.size() + records.filtered(),
            skipped.snapshot(),
            records.added()),
        problems);
  }

  public Accounting loaded() {
    return loaded;
  }

  public long answered() {
    return answered.sum();
  }

  public long unmatched() {
    return unmatched.sum();
  }

  /** For the value of {@link StubHeaders#RECORD}. */
  public StubSession session(String header) {
    return sessions.computeIfAbsent(
        header, unused -> new StubSession(this, StubHeaders.recordIdIn(header)));
  }

  /**
   * Answers as the request's own session if there is one. A call that is {@code addressed} names
   * its service, and not the stub.
   */
  public StubAnswer answer(
      HttpRequestRecord request, boolean addressed, @Nullable StubSession session) {
    String host = LiveCall.hostOf(request);
    LiveCall live = new LiveCall(request, addressed || index.hasHost(host) ? host : null);
    StubAnswer answer = session == null ? answerAny(live) : session.answer(live);
    (answer.problem() == null ? answered : unmatched).increment();
    if (session == null) {
      untied.increment();
      untiedUnanswered.add(answer.problem() == null ? 0 : 1);
    }
    if (answer.problem() != null) {
      problems.accept(answer.problem());
    }
    return answer;
  }

  /** Once its repeats are used up, a call gets the last answer again. */
  private StubAnswer answerAny(LiveCall live) {
    CallIndex.Repeats same = index.sameAs(live);
    synchronized (this) {
      if (same != null) {
        return take(same, Math.min(same.next, same.calls.size() - 1), live, true);
      }
      for (CallIndex.Repeats repeats : index.like(live, ids)) {
        int first = Math.min(repeats.next, repeats.calls.size() - 1);
        for (int i = first; i < Math.min(repeats.calls.size(), first + MOST_TRIED); i++) {
          if (fits(repeats.calls.get(i).deviationsOf(live, ids))) {
            return take(repeats, i, live, false);
          }
        }
      }
    }
    return refusal(
        live, nearest(index.near(live), live, new IdBindings(false)), new IdBindings(false), "");
  }

  private StubAnswer take(CallIndex.Repeats repeats, int place, LiveCall live, boolean isSame) {
    RecordedCall call = repeats.calls.get(place);
    repeats.next = place + 1;
    // A caller that sends the recorded ids is to get those back.
    return StubAnswer.of(
        call.answer(live, isSame, isSame && call.hasFreshIds() ? new IdBindings(false) : ids),
        call.record.method());
  }

  static boolean fits(List<CallReport.Deviation> deviations) {
    return deviations.isEmpty() || deviations.get(0).allowed();
  }

  static @Nullable RecordedCall nearest(List<RecordedCall> calls, LiveCall live, IdBindings ids) {
    RecordedCall best = null;
    long least = Long.MAX_VALUE;
    for (RecordedCall call : calls) {
      long distance =
          call.deviationsOf(live, ids).stream()
              .filter(each -> !each.allowed())
              .mapToLong(each -> each.path().matches("method|host|path.*") ? 10 : 1)
              .sum();
      if (distance < least) {
        least = distance;
        best = call;
      }
    }
    return best;
  }

  static StubAnswer refusal(
      LiveCall live, @Nullable RecordedCall nearest, IdBindings ids, String whose) {
    String start = "no recorded answer to " + live.label() + whose;
    if (nearest == null) {
      return StubAnswer.refusing(start + "; the recording has no calls");
    }
    String differences =
        nearest.deviationsOf(live, ids).stream()
            .filter(each -> !each.allowed())
            .limit(3)
            .map(Object::toString)
            .collect(Collectors.joining("; "));
    return StubAnswer.refusing(
        Text.printable(
            start
                + "; the nearest is "
                + nearest.label()
                + " (record "
                + Text.quote(nearest.record.id())
                + "), "
                + (differences.isEmpty()
                    ? "which was not made this often here"
                    : "where " + differences)));
  }
}
