package dev.hrrs.replayer.internal;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.internal.session.Shard;
import java.util.List;
import java.util.Map;

/** What a run knows that its samples do not tell. */
public record RunFacts(
    Accounting accounting,
    Map<String, Long> notes,
    Correlation correlation,
    List<String> warnings,
    Shard shard) {
  /**
   * The note that counts the requests whose latency is unknown, though it would have been the
   * worst.
   */
  public static final String OVERDUE =
      "requests were over a second late at the end, and never sent";

  /** The reason for skipping what the run ended too soon for. */
  public static final String STILL_WAITING = "still waiting at the end";

  /** The note on the input's order, of which every shard sees the whole. */
  public static final String OUT_OF_ORDER = "too far out of order to be sent in order";
}
