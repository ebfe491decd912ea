package dev.hrrs.replayer;

import java.io.IOException;

/** Hears of each finished request, from one thread, off the path that is being measured. */
@FunctionalInterface
public interface SampleListener {
  /** An exception ends the run. */
  void accept(Sample sample) throws IOException;
}
