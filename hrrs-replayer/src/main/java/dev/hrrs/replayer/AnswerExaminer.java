package dev.hrrs.replayer;

import java.io.IOException;

/** Hears of each target's response, from one thread, and may ask for it again. */
@FunctionalInterface
public interface AnswerExaminer {

  /** An exception ends the run. */
  void examine(Answer answer) throws IOException;
}
