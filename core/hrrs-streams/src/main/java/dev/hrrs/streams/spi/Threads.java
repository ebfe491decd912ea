package dev.hrrs.streams.spi;

import java.time.Duration;
import java.util.concurrent.ThreadFactory;

/** Starts and ends the threads of a library, which must never keep a JVM alive. */
public final class Threads {
  private Threads() {}

  public static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  public static Thread start(String name, Runnable task) {
    Thread thread = named(name).newThread(task);
    thread.start();
    return thread;
  }

  /** Waits at most this long, even if the caller was interrupted before. */
  public static void join(Thread thread, Duration patience) {
    boolean interrupted = Thread.interrupted();
    try {
      thread.join(patience.toMillis());
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
