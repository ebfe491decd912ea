package dev.hrrs.recorder.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.stub.spi.StubSession;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request that the application serves, as its outgoing calls see it. Those are held until it is
 * known whether the request is kept, and share its fate. Any thread may use it.
 */
public final class CallScope {
  /**
   * Under this key it travels in a request's attributes, and in Reactor's and Micrometer's
   * contexts.
   */
  public static final String KEY = "dev.hrrs.call-scope";

  /** Under it, no call is recorded or stubbed. */
  public static final CallScope UNSEEN = new CallScope(OutgoingCalls.NONE, null);

  /** A request that streams for hours must not take the memory of all others. */
  private static final int MOST_HELD = 2000;

  private static final ThreadLocal<CallScope> CURRENT = new ThreadLocal<>();

  final OutgoingCalls calls;
  final @Nullable StubSession session;
  private final List<ExchangeParts> held = new ArrayList<>(0);
  private volatile @Nullable String recordId;
  private @Nullable Boolean kept;
  private long unheld;

  CallScope(OutgoingCalls calls, @Nullable StubSession session) {
    this.calls = calls;
    this.session = session;
  }

  public static @Nullable CallScope current() {
    return CURRENT.get();
  }

  /** Makes this the thread's scope, and returns the one to put back. */
  public static @Nullable CallScope enter(@Nullable CallScope scope) {
    CallScope before = CURRENT.get();
    if (scope == null) {
      CURRENT.remove();
    } else {
      CURRENT.set(scope);
    }
    return before;
  }

  /** For a task that is handed to another thread. */
  public static Runnable carriedBy(Runnable task) {
    CallScope scope = current();
    if (scope == null) {
      return task;
    }
    scope.workBegan();
    return () -> {
      CallScope before = enter(scope);
      try {
        task.run();
      } finally {
        enter(before);
        scope.workEnded();
      }
    };
  }

  public void workBegan() {
    if (session != null) {
      session.workBegan();
    }
  }

  public void workEnded() {
    if (session != null) {
      session.workEnded();
    }
  }

  /** Says that the request is being copied. Otherwise its calls are not. */
  public void recordAs(String id) {
    recordId = id;
  }

  @Nullable String recordId() {
    return recordId;
  }

  /** Queues the request, and behind it the calls that have ended. */
  public QueuedRequest keep(
      Recorder recorder, QueuedRequest.Parts request, boolean awaitsErrorPage) {
    synchronized (this) {
      List<ExchangeParts> ended = List.copyOf(held);
      QueuedRequest queued =
          recorder.submit(
              new QueuedRequest.Parts() {
                @Override
                public HttpRequestRecord toRecord() {
                  ended.forEach(recorder::learnSecrets);
                  return request.toRecord();
                }

                @Override
                public void release() {
                  request.release();
                }
              },
              awaitsErrorPage);
      settle(true);
      return queued;
    }
  }

  /** Drops the calls, unless the request has been kept. */
  public void end() {
    settle(false);
  }

  private synchronized void settle(boolean keeps) {
    if (kept == null) {
      kept = keeps;
      held.forEach(call -> calls.settle(call, keeps));
      held.clear();
      calls.countDropped(unheld, keeps);
    }
  }

  synchronized void callEnded(ExchangeParts call) {
    if (kept == null && (call.ranOutOfMemory() || held.size() >= MOST_HELD)) {
      call.release();
      unheld++;
    } else if (kept == null) {
      held.add(call);
    } else {
      calls.settle(call, kept);
    }
  }
}
