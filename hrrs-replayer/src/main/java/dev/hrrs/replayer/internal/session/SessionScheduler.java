package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.internal.cookies.CookieJar;
import dev.hrrs.replayer.internal.divergence.DivergenceCollector;
import dev.hrrs.replayer.internal.divergence.RedirectPlace;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.streams.spi.Threads;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stands between the schedule and the sender: a call goes when those that it needs have been
 * answered, and with their values.
 */
public final class SessionScheduler implements AutoCloseable {
  /** Reading a larger body on the I/O thread would show in the latency of other requests. */
  private static final int INLINE_BYTES = 8 << 10;

  private static final long LONG_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** The event may be one that the waiting request itself brings about. */
  private static final long EVENT_WAIT_SECONDS = 2;

  private final SessionSettings settings;
  private final List<HostRewrite> hosts;
  private final int runs;
  private final DependencyPlanner planner;
  private final ConnectionPlanner connections;
  private final DependencyGate gate = new DependencyGate();
  private final Substitution substitution = new Substitution();
  private final DoubtfulIds doubtfulIds = new DoubtfulIds();
  private final DivergenceCollector divergences;
  private final Consumer<Call> sender;
  private final Consumer<Throwable> onFault;
  private final LongAdder longWaits = new LongAdder();
  private volatile boolean targetSetsCookies;
  private final ThreadPoolExecutor reader =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(8),
          Threads.named("hrrs-correlation"),
          new ThreadPoolExecutor.CallerRunsPolicy());

  /** {@code hosts} has one for each target, and {@code protocol} is null for HTTP. */
  public SessionScheduler(
      SessionSettings settings,
      List<HostRewrite> hosts,
      @Nullable MessageProtocol protocol,
      boolean compared,
      Consumer<Call> sender,
      Consumer<Throwable> onFault) {
    this.settings = settings;
    this.hosts = hosts;
    this.onFault = onFault;
    this.sender = sender;
    this.runs = settings.copies() * (settings.split() ? 1 : hosts.size());
    this.planner = new DependencyPlanner(settings, settings.split() ? hosts.size() : 1, runs);
    this.connections = new ConnectionPlanner(planner, settings.correlate(), protocol, compared);
    this.divergences = new DivergenceCollector(settings.quoteAnswers());
  }

  /** For the feeder, once for each record and in their order. */
  public RecordDependencies link(HttpRequestRecord record, @Nullable ConnectionStep step)
      throws IOException {
    return step == null ? planner.link(record, null) : connections.link(step);
  }

  /** Lets go whatever would wait for a record that another replayer sends. */
  public void leave(RecordDependencies links) {
    for (int run = 0; links.step != null && run < runs; run++) {
      gate.finish(links.step, run);
      for (LearningPlan event : links.events) {
        gate.finish(event.step(), run);
      }
    }
  }

  public void send(Call call, RecordDependencies links, Consumer<Call> onFinished) {
    int run = call.position().run();
    int copy = run / (runs / settings.copies());
    CookieJar jar = links.jar(run);
    SentValues sent = new SentValues(jar, links.given.byRecordedValue(copy));
    if (links.lessons != null && !links.lessons.items().isEmpty()) {
      call.keep(links.lessons.needsBody() ? Call.Keep.BODY : Call.Keep.HEAD);
    }
    call.followRedirectsWith(jar);
    if (!links.events.isEmpty()) {
      call.listenToEvents(
          new EventLearner(
              links.events,
              event -> new LiveValueLearner(event, call, sent),
              step -> gate.finish(step, run)));
    }
    if (call.isCompared() && links.lessons != null) {
      LearningPlan lessons = links.lessons;
      call.whenRepeated(
          again ->
              new LiveValueLearner(lessons, again, sent)
                  .learn(
                      requireNonNull(again.record().response()),
                      requireNonNull(again.liveResponse()),
                      again.hasRecordedOutcome()));
    }
    call.whenFinished(done -> answered(done, links, sent, onFinished));
    if (links.before.isEmpty() && links.awaitedEvents.isEmpty()) {
      dispatch(call, links, sent, copy);
      return;
    }
    long arrived = System.nanoTime();
    Runnable go =
        () -> {
          longWaits.add(
              call.isScheduled()
                      && !call.isAwaited()
                      && System.nanoTime() - arrived > LONG_WAIT_NANOS
                  ? 1
                  : 0);
          dispatch(call, links, sent, copy);
        };
    gate.pass(
        call,
        run,
        links.before,
        links.awaitedEvents.isEmpty() ? go : () -> awaitEvents(call, links, go));
  }

  private void awaitEvents(Call call, RecordDependencies links, Runnable go) {
    int run = call.position().run();
    CompletableFuture.delayedExecutor(EVENT_WAIT_SECONDS, TimeUnit.SECONDS)
        .execute(() -> links.awaitedEvents.forEach(event -> gate.finish(event, run)));
    gate.pass(call, run, links.awaitedEvents, go);
  }

  private void dispatch(Call call, RecordDependencies links, SentValues sent, int copy) {
    long start = System.nanoTime();
    substitution.apply(
        call,
        links,
        sent,
        links.given.isEmpty() ? Map.of() : links.given.texts(copy),
        hosts.get(call.position().target()));
    call.addLag(System.nanoTime() - start);
    if (sent.lacksId() && links.changesSomething && !settings.sendUnresolved()) {
      call.skip(
          DivergenceCollector.whySkipped(call.record(), requireNonNull(sent.missing()).describe()));
    } else {
      sender.accept(call);
    }
  }

  private void answered(
      Call call, RecordDependencies links, SentValues sent, Consumer<Call> onFinished) {
    Runnable finish =
        () -> {
          try {
            learn(call, links, sent);
            if (links.step != null) {
              gate.finish(links.step, call.position().run());
            }
          } catch (RuntimeException | Error ourFault) {
            onFault.accept(ourFault);
          }
          onFinished.accept(call);
        };
    if (links.lessons != null
        && links.lessons.needsBody()
        && (isLarge(call.liveResponse()) || isLarge(call.record().response()))) {
      reader.execute(finish);
    } else {
      finish.run();
    }
  }

  private static boolean isLarge(@Nullable RecordedResponse response) {
    return response != null
        && response.payload().size()
            > (ContentCodings.isCoded(response.headers()) ? INLINE_BYTES / 8 : INLINE_BYTES);
  }

  private void learn(Call call, RecordDependencies links, SentValues sent) {
    RecordedResponse recorded = call.record().response();
    RecordedResponse live = call.liveResponse();
    HostRewrite host = hosts.get(call.position().target());
    if (call.skipped() == null && !call.isDropped()) {
      doubtfulIds.check(call, links.doubts);
    }
    CookieJar jar = links.jar(call.position().run());
    if (jar != null && live != null) {
      targetSetsCookies = targetSetsCookies || live.headers().first("Set-Cookie") != null;
      jar.matchNames(recorded == null ? Headers.EMPTY : recorded.headers(), live.headers());
    }
    if (recorded == null || call.isDropped()) {
      if (call.skipped() != null) {
        noteDivergence(call, links, sent, host);
      }
      return;
    }
    if (live != null
        && RedirectPlace.differs(call.record(), recorded, live, host, sent::givenInsteadOf)) {
      call.markMisdirected();
    }
    boolean asRecorded = call.hasRecordedOutcome();
    if (links.write != null && !asRecorded) {
      links.write.fail(call.position().run());
    }
    if (links.lessons != null && live != null) {
      new LiveValueLearner(links.lessons, call, sent).learn(recorded, live, asRecorded);
    }
    if (call.leftTheRecording()) {
      noteDivergence(call, links, sent, host);
    }
  }

  private void noteDivergence(
      Call call, RecordDependencies links, SentValues sent, HostRewrite host) {
    // Where targets are compared, the first stands for the recorded build.
    if ((call.isCompared() && call.position().target() > 0)
        || (call.record().kind() != RecordKind.HTTP && call.skipped() == null)) {
      return;
    }
    if (links.visit == null
        || links.visit.diverge(call.position().run(), DivergenceCollector.isHarmless(call))) {
      divergences.add(call, sent.facts(links), host);
    }
  }

  /** How many calls wait for an earlier one. */
  public int held() {
    return gate.heldCount();
  }

  public List<Call> withdrawWaiting() {
    return gate.withdraw();
  }

  /** A loop's next pass knows nothing of the one before. */
  public void startAfresh() {
    planner.startAfresh();
    connections.startNextPass();
  }

  /** What a reader of the numbers should know. */
  public List<String> warnings(long requests) {
    List<String> warnings = new ArrayList<>(planner.warnings());
    warnings.addAll(doubtfulIds.warnings());
    if (longWaits.sum() * 10 > requests) {
      warnings.add(
          longWaits.sum()
              + " requests waited over 100 ms for an earlier one that they depend on, and that is"
              + " part of their latency");
    }
    if (targetSetsCookies
        && !planner.hasSeenCookies()
        && settings.key() == null
        && !divergences().isEmpty()) {
      warnings.add(
          "the recording has no cookies, so the target's were sent back by client address and"
              + " User-Agent; if several users share those, record with cookies or give a session"
              + " key");
    }
    return warnings;
  }

  public Correlation counts() {
    return planner.counts().plus(substitution.counts());
  }

  public List<Divergence> divergences() {
    return divergences.list();
  }

  @Override
  public void close() {
    reader.shutdown();
  }
}
