package dev.hrrs.servlet;

import java.io.IOException;
import java.util.Map;
import javax.management.MXBean;
import org.jspecify.annotations.Nullable;

/** A filter's switch and counters. It is also the MBean {@code dev.hrrs:type=Recorder,name=...}. */
@MXBean
public interface HrrsRecorder {
  boolean isEnabled();

  /** Starts a recording with no end, or stops the current one. */
  void setEnabled(boolean enabled);

  /**
   * Starts a recording that stops by itself. A null or empty argument sets no bound.
   *
   * @param duration such as {@code 5m}
   * @param limit a number of records
   * @param sample such as {@code 10%}, in place of the {@code sample} setting
   * @throws IllegalArgumentException naming the argument that is invalid
   */
  void start(@Nullable String duration, @Nullable String limit, @Nullable String sample);

  /**
   * The same under a name, which the output's store keeps. However the recording ends, its stop is
   * stored too.
   *
   * @throws IllegalArgumentException also if the output keeps no names, or this one's recording is
   *     over
   * @throws IOException if the store cannot be reached; nothing is then started
   */
  void startNamed(
      String name, @Nullable String duration, @Nullable String limit, @Nullable String sample)
      throws IOException;

  /** The name of the recording under way, or null. */
  @Nullable String getName();

  /**
   * Waits a few seconds at most for finished requests to reach the output, and says if they did.
   */
  boolean flush();

  /** Records that have reached the output. */
  long getRecorded();

  /** Requests that a setting or a hook chose to leave out. */
  long getFiltered();

  /** Records that were lost, by reason. Every reason is listed, from the start. */
  Map<String, Long> getDropped();

  /** The size of the recorded requests and responses, before encoding and compression. */
  long getBytes();

  /** Finished requests that have not yet reached the output. */
  long getQueue();

  /** The part of {@code max-memory} that is in use, in bytes. */
  long getMemory();

  /** Bodies that redaction took out of their records, since it could not look into them. */
  long getBodiesRemoved();
}
