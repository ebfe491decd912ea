package dev.hrrs.cli.internal.options;

import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.spi.Shard;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How several replayers share one load. */
public final class FleetOptions {
  /** What is overdue goes at once, and a mistaken time zone would make that hours of traffic. */
  private static final Duration MAX_LATENESS = Duration.ofSeconds(30);

  private static final Duration MAX_WAIT = Duration.ofDays(365);

  @Option(
      names = "--shard",
      paramLabel = "K/N",
      converter = Share.class,
      description = "Send share K, from 1, of the sessions. N replayers make the whole load.")
  @Nullable Shard shard;

  @Option(names = "--consumer-group", paramLabel = "NAME", description = StoreOptions.GROUP_HELP)
  public @Nullable String group;

  @Option(
      names = "--start-at",
      paramLabel = "TIME",
      converter = Time.class,
      description = "Start the timeline then, such as 2026-01-02T03:04:05Z.")
  @Nullable Instant startAt;

  public void apply(ReplayerBuilder replayer) {
    FlagValues.atMostOne("--shard", shard, "--consumer-group", group);
    if (shard != null) {
      replayer.shard(shard.number(), shard.count());
    }
    if (startAt != null) {
      Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
      if (startAt.isBefore(now.minus(MAX_LATENESS)) || startAt.isAfter(now.plus(MAX_WAIT))) {
        throw new IllegalArgumentException(
            "--start-at "
                + startAt
                + (startAt.isBefore(now) ? " has passed" : " is over a year away")
                + "; it is now "
                + now
                + ", and a time with no offset is UTC");
      }
      replayer.startAt(startAt);
    }
  }

  public void announce() {
    if (startAt != null && startAt.isAfter(Instant.now())) {
      Console.warn("starting in " + Units.format(Duration.between(Instant.now(), startAt)));
    }
  }

  static final class Share extends FlagValues.Parsed<Shard> {
    Share() {
      super(Shard::parse);
    }
  }

  static final class Time extends FlagValues.Parsed<Instant> {
    Time() {
      super(Units::instant);
    }
  }

  /**
   * With more replayers than partitions or sessions, one that has nothing to send has not failed.
   */
  public boolean leftNothingFor(ReplaySummary summary) {
    return (group != null || shard != null)
        && summary.total().requests() == 0
        && summary.accounting().skippedTotal() == 0;
  }
}
