package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.replayer.Answer;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.session.RecordDependencies;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hands answers to the examiner, sends the repeats that it asks for, and knows when it has seen
 * all.
 */
final class ExaminerDispatcher {

  private final Thread feeder = Thread.currentThread();
  private final ReplayPlan.Answers answers;
  private final int copies;
  private final int targets;
  private final Consumer<Call> sender;
  private final AtomicInteger unexamined = new AtomicInteger();
  private final @Nullable StubbedCalls stubs;
  private boolean closed;

  /** {@code sender} gets the repeats. */
  ExaminerDispatcher(ReplayPlan.Answers answers, ReplayPlan plan, Consumer<Call> sender) {
    this.answers = answers;
    this.copies = plan.sessions().copies();
    this.targets = plan.targetsPerRecord();
    this.sender = sender;
    stubs = plan.stubbing() == null ? null : new StubbedCalls(plan, plan.stubbing());
  }

  void expect() {
    unexamined.incrementAndGet();
  }

  /** For a call that was examined, or that nothing must wait for. */
  void settle() {
    if (unexamined.decrementAndGet() == 0) {
      LockSupport.unpark(feeder);
    }
  }

  boolean isSettled() {
    return unexamined.get() == 0;
  }

  void examine(Call call, Sample sample) throws IOException {
    call.learnFromRepeat();
    answers.examiner().examine(new CallAnswer(call, sample));
  }

  /** Repeats that are still waiting for their time are not sent. */
  synchronized void close() {
    closed = true;
    if (stubs != null) {
      stubs.close();
    }
  }

  private synchronized void send(Call original) {
    if (!closed) {
      sender.accept(original.repeat());
    }
  }

  private final class CallAnswer implements Answer {
    private final Call call;
    private final Sample sample;
    private @Nullable Payload report;

    CallAnswer(Call call, Sample sample) {
      this.call = call;
      this.sample = sample;
    }

    @Override
    public long round() {
      return call.position().sequence() * copies + call.position().run() / targets;
    }

    @Override
    public int target() {
      return call.position().target();
    }

    @Override
    public HttpRequestRecord recorded() {
      return call.record();
    }

    @Override
    public HttpRequestRecord sent() {
      return call.outgoing();
    }

    @Override
    public @Nullable RecordedResponse live() {
      return call.liveResponse();
    }

    @Override
    public Sample sample() {
      return sample;
    }

    @Override
    public @Nullable Payload stubReport() throws IOException {
      report = report != null || stubs == null ? report : stubs.reportOn(call);
      return report;
    }

    @Override
    public boolean isRepeatable() {
      return Messages.connectionKey(call.record()) == null
          && call.skipped() == null
          && !call.isStream()
          && !RecordDependencies.changesSomething(call.record());
    }

    @Override
    public void askAgain(Duration delay) {
      expect();
      CompletableFuture.delayedExecutor(delay.toNanos(), TimeUnit.NANOSECONDS, Runnable::run)
          .execute(() -> send(call));
    }
  }
}
