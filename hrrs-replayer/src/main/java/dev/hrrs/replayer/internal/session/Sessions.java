package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.Sender;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Stands between the schedule and the sender: a call goes when those that it needs have been
 * answered, and with their values.
 */
public final class Sessions implements AutoCloseable {
  /** Reading a larger body on the I/O thread would show in the latency of other requests. */
  private static final int INLINE_BYTES = 16 << 10;

  private final Linker linker;
  private final Turnstile turnstile = new Turnstile();
  private final Substitution substitution = new Substitution();
  private final Sender sender;
  private final ThreadPoolExecutor reader =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(8),
          task -> {
            Thread thread = new Thread(task, "hrrs-correlation");
            thread.setDaemon(true);
            return thread;
          },
          new ThreadPoolExecutor.CallerRunsPolicy());

  public Sessions(SessionSettings settings, int targets, Sender sender) {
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

  /** {@code run} numbers the copies and targets that each get the record. */
  public void send(Call call, Links links, int run, Consumer<Call> onFinished) {
    Step step = links.step();
    if (!links.lessons().isEmpty()) {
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
                    } finally {
                      turnstile.finish(step, run);
                      onFinished.accept(done);
                    }
                  };
              RecordedResponse live = done.liveResponse();
              if (!links.lessons().isEmpty()
                  && live != null
                  && live.payload().size() > INLINE_BYTES) {
                reader.execute(finish);
              } else {
                finish.run();
              }
            });
    if (links.before().isEmpty()) {
      sender.send(call);
      return;
    }
    turnstile.pass(
        call,
        run,
        links.before(),
        () -> {
          call.rewrite(substitution.apply(call.record(), links, run));
          sender.send(call);
        });
  }

  private static void learn(Call call, Links links, int run) {
    RecordedResponse recorded = call.record().response();
    RecordedResponse live = call.liveResponse();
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

  public Correlation counts() {
    return linker.counts().plus(substitution.counts());
  }

  @Override
  public void close() {
    reader.shutdown();
  }
}
