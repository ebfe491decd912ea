package dev.hrrs.api;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stretches of a store that have been given names. Several recorders may start the same name;
 * the recording then lasts from the first start to the last stop.
 */
public interface NamedRecordings {
  /** One stretch. */
  interface Recording {
    String name();

    Instant started();

    /** Null while it is open. */
    @Nullable Instant stopped();

    /** How many entries it spans, or has spanned so far. */
    long size();

    /** How many of those the store no longer holds. */
    long removed();
  }

  /**
   * Marks the start, or joins a recording that is open.
   *
   * @throws IllegalArgumentException if the name is not valid, or its recording is over
   */
  void start(String name) throws IOException;

  /**
   * Ends this object's part in a recording, or, if it had none, the whole recording.
   *
   * @throws IllegalArgumentException if there is no such recording
   */
  void stop(String name) throws IOException;

  /** In the order in which they were started. */
  List<Recording> list() throws IOException;
}
