package dev.hrrs.replayer.internal;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.spi.Shard;
import java.util.List;
import java.util.Map;

/** What a run knows that its samples do not tell. */
public record RunFacts(
    Accounting accounting,
    Map<String, Long> notes,
    Correlation correlation,
    List<String> warnings,
    Shard shard,
    List<Divergence> divergences) {
  /** The reason for skipping a write whose id may be that of someone else's row. */
  public static final String UNMAPPED_ID = "unmapped id";

  /** The note that counts such writes in all copies and for all targets. */
  public static final String WRITES_NOT_SENT =
      "writes were not sent, since an id in them could not be mapped";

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
