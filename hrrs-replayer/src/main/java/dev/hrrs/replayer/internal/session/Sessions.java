package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.coding.ContentCodings;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.Threads;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.internal.send.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/**
 * Stands between the schedule and the sender: a call goes when those that it needs have been
 * answered, and with their values.
 */
public final class Sessions implements AutoCloseable {
  /** Reading a larger body on the I/O thread would show in the latency of other requests. */
  private static final int INLINE_BYTES = 16 << 10;

  private static final long LONG_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Linker linker;
  private final Turnstile turnstile = new Turnstile();
  private final Substitution substitution = new Substitution();
  private final Consumer<Call> sender;
  private final Consumer<Throwable> onFault;
  private final LongAdder longWaits = new LongAdder();
  private final ThreadPoolExecutor reader =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(8),
          Threads.named("hrrs-correlation"),
          new ThreadPoolExecutor.CallerRunsPolicy());

  public Sessions(
      SessionSettings settings, int targets, Consumer<Call> sender, Consumer<Throwable> onFault) {
    this.onFault = onFault;
    this.sender = sender;
    this.linker =
        new Linker(
            settings,
            settings.split() ? targets : 1,
            settings.copies() * (settings.split() ? 1 : targets));
  }

  /** For the feeder, once for each record and in their order. */
  public Links link(HttpRequestRecord record) {
    return linker.link(record);
  }

  /** Lets go whatever would wait for a record that another replayer sends. */
  public void leave(Links links, int runs) {
    for (int run = 0; links.step() != null && run < runs; run++) {
      turnstile.finish(links.step(), run);
    }
  }

  /** {@code run} numbers the copies and targets that each get the record. */
  public void send(Call call, Links links, int run, Consumer<Call> onFinished) {
    Step step = links.step();
    if (!links.lessons().isEmpty() || !links.cookies().isEmpty()) {
      call.keep(
          links.lessons().stream().anyMatch(lesson -> Learner.isInBody(lesson.offer()))
              ? Call.Keep.BODY
              : Call.Keep.HEAD);
    }
    call.whenFinished(
        step == null
            ? onFinished
            : done -> {
              Runnable finish =
                  () -> {
                    try {
                      learn(done, links, run);
                      turnstile.finish(step, run);
                    } catch (RuntimeException | Error ourFault) {
                      onFault.accept(ourFault);
                    }
                    onFinished.accept(done);
                  };
              RecordedResponse live = done.liveResponse();
              if (!links.lessons().isEmpty()
                  && live != null
                  && live.payload().size()
                      > (ContentCodings.isCoded(live.headers())
                          ? INLINE_BYTES / 8
                          : INLINE_BYTES)) {
                reader.execute(finish);
              } else {
                finish.run();
              }
            });
    if (links.before().isEmpty()) {
      sender.accept(call);
      return;
    }
    long arrived = System.nanoTime();
    turnstile.pass(
        call,
        run,
        links.before(),
        () -> {
          long passed = System.nanoTime();
          longWaits.add(call.isScheduled() && passed - arrived > LONG_WAIT_NANOS ? 1 : 0);
          call.rewrite(substitution.apply(call.record(), links, run));
          call.addLag(System.nanoTime() - passed);
          sender.accept(call);
        });
  }

  private static void learn(Call call, Links links, int run) {
    RecordedResponse recorded = call.record().response();
    RecordedResponse live = call.liveResponse();
    if (live != null) {
      Learner.followCookies(links, live, run);
    }
    if (!links.lessons().isEmpty() && recorded != null && live != null) {
      Learner.learn(links.lessons(), recorded, live, run);
    }
  }

  /** How many calls wait for an earlier one. */
  public int held() {
    return turnstile.heldCount();
  }

  public List<Call> withdrawWaiting() {
    return turnstile.withdraw();
  }

  /** A loop's next pass knows nothing of the one before. */
  public void startAfresh() {
    linker.startAfresh();
  }

  /** What a reader of the numbers should know. */
  public List<String> warnings(long requests) {
    List<String> warnings = new ArrayList<>();
    if (linker.isKeyAbsent()) {
      warnings.add("no record has the session key");
    }
    if (longWaits.sum() * 10 > requests) {
      warnings.add(
          longWaits.sum()
              + " requests waited over 100 ms for an earlier one of their session, and that is part"
              + " of their latency");
    }
    return warnings;
  }

  public Correlation counts() {
    return linker.counts().plus(substitution.counts());
  }

  @Override
  public void close() {
    reader.shutdown();
  }
}
