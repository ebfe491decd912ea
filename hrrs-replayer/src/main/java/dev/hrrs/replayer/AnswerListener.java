package dev.hrrs.replayer;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Hears of each target's response, from one thread. */
@FunctionalInterface
public interface AnswerListener {
  /**
   * An exception ends the run.
   *
   * @param round the same for all the targets that got this request
   * @param target counts the targets in the order in which they were added, from 0
   * @param sent the request as this target got it, with its recorded response
   * @param live null if none came
   */
  void accept(
      long round,
      int target,
      HttpRequestRecord sent,
      @Nullable RecordedResponse live,
      Sample sample)
      throws IOException;
}
