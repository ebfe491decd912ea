package dev.hrrs.streams.spi;

import java.io.Closeable;
import java.io.IOException;

/** Applies a closing step to many things, even where it fails for some. */
public final class Closer {
  /** A step that may fail. */
  @FunctionalInterface
  public interface Step<T> {
    void apply(T target) throws IOException;
  }

  private Closer() {}

  /** Throws the first failure, once every target has had its turn. */
  public static <T> void forEach(Iterable<T> targets, Step<T> step) throws IOException {
    IOException first = null;
    for (T target : targets) {
      try {
        step.apply(target);
      } catch (IOException failure) {
        if (first == null) {
          first = failure;
        } else {
          first.addSuppressed(failure);
        }
      }
    }
    if (first != null) {
      throw first;
    }
  }

  /** Cleans up after a failure, without hiding that failure behind another. */
  public static void after(Throwable failure, Closeable cleanUp) {
    try {
      cleanUp.close();
    } catch (IOException | RuntimeException second) {
      failure.addSuppressed(second);
    }
  }
}
