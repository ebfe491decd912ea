package dev.hrrs.replayer;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One target's response to one request. Not for implementing: it may gain methods. */
public interface Answer {

  /** The same for all the targets that got this request, and for their repeats of it. */
  long round();

  /** Counts the targets in the order in which they were added, from 0. */
  int target();

  /** The record as it was read. */
  HttpRequestRecord recorded();

  /** The request as this target got it. */
  HttpRequestRecord sent();

  /** Null if none came. */
  @Nullable RecordedResponse live();

  Sample sample();

  /**
   * In a stubbed replay, asks the stubs which calls this request has caused, and waits for their
   * JSON. Null if there are none to answer.
   */
  default @Nullable Payload stubReport() throws IOException {
    return null;
  }

  /** Whether the request was sent, and only reads. */
  boolean isRepeatable();

  /**
   * Sends the request to this target again after a delay. The examiner gets that answer too, unless
   * the run is stopped first; no other listener and no figure does. Call it only while examining.
   */
  void askAgain(Duration delay);
}
