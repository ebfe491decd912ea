package dev.hrrs.replayer.spi;

import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.stats.GroupCounts;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The numbers of a set of samples, in whatever order they come. */
public final class SampleStatistics implements SampleListener {
  public static final int DEFAULT_MAX_GROUPS = 1000;
  public static final String OTHER = "other";

  /** Lag below this is a timer's ordinary imprecision. */
  private static final Duration TOLERATED_LAG = Duration.ofMillis(10);

  // In less than this, the start of a cold JVM is all that the slowest tenth of the requests shows.
  private static final int FEWEST_TO_JUDGE = 200;
  private static final Duration SHORTEST_TO_JUDGE = Duration.ofSeconds(10);

  private final int maxGroups;
  private final GroupCounts total = new GroupCounts();
  private final Map<String, GroupCounts> groups = new HashMap<>();
  private final Map<String, GroupCounts> routes = new HashMap<>();
  private final Map<String, GroupCounts> targets = new HashMap<>();
  private final Durations service = new Durations();
  private final Durations lag = new Durations();
  private final Map<String, String> failureDetails = new TreeMap<>();
  private long firstSent = Long.MAX_VALUE;
  private long lastSent = Long.MIN_VALUE;
  private long lastEnd = Long.MIN_VALUE;
  private boolean scheduled;

  public SampleStatistics(int maxGroups) {
    this.maxGroups = maxGroups;
  }

  @Override
  public void accept(Sample sample) {
    total.add(sample);
    targets.computeIfAbsent(sample.target(), unused -> new GroupCounts()).add(sample);
    countsOf(groups, sample.route()).add(sample);
    countsOf(routes, sample.request()).add(sample);
    service.add(sample.service());
    if (sample.scheduled()) {
      scheduled = true;
      lag.add(sample.lag());
    }
    Failure failure = sample.failure();
    if (failure != null) {
      failureDetails.putIfAbsent(failure.cause(), failure.detail());
    }
    firstSent = Math.min(firstSent, sample.sentAt());
    lastSent = Math.max(lastSent, sample.sentAt());
    lastEnd = Math.max(lastEnd, sample.sentAt() + sample.service());
  }

  private GroupCounts countsOf(Map<String, GroupCounts> parts, String name) {
    GroupCounts counts = parts.get(name);
    return counts != null
        ? counts
        : parts.computeIfAbsent(
            parts.size() < maxGroups ? name : OTHER, unused -> new GroupCounts());
  }

  public Map<String, GroupSummary> routes() {
    return summarize(routes);
  }

  public GroupSummary total() {
    return total.summary();
  }

  public Map<String, GroupSummary> groups() {
    return summarize(groups);
  }

  public Map<String, GroupSummary> targets() {
    return summarize(targets);
  }

  private static Map<String, GroupSummary> summarize(Map<String, GroupCounts> groups) {
    Map<String, GroupSummary> busiestFirst = new LinkedHashMap<>();
    groups.entrySet().stream()
        .sorted(
            Comparator.<Map.Entry<String, GroupCounts>>comparingLong(
                    group -> -group.getValue().requests())
                .thenComparing(Map.Entry::getKey))
        .forEach(group -> busiestFirst.put(group.getKey(), group.getValue().summary()));
    return Collections.unmodifiableMap(busiestFirst);
  }

  public Duration elapsed() {
    return total.requests() == 0
        ? Duration.ZERO
        : Duration.of(lastEnd - firstSent, ChronoUnit.MICROS);
  }

  /** Ten requests a second apart span nine seconds, so the last one is given a gap too. */
  public double rate() {
    long count = total.requests();
    double span =
        count < 2 ? 0 : (double) (lastSent - firstSent) * (double) count / (double) (count - 1);
    return elapsed().isZero()
        ? 0
        : (double) count * 1e6 / Math.max(span, (double) (lastEnd - firstSent));
  }

  public boolean isScheduled() {
    return scheduled;
  }

  public Distribution service() {
    return service;
  }

  public Distribution lag() {
    return lag;
  }

  public Map<String, String> failureDetails() {
    return Collections.unmodifiableMap(failureDetails);
  }

  /** Whether the run can tell anything about the replayer's own speed. */
  public boolean isLongEnoughToJudge() {
    return total.requests() >= FEWEST_TO_JUDGE && elapsed().compareTo(SHORTEST_TO_JUDGE) >= 0;
  }

  public List<String> warnings() {
    Duration ownDelay = lag.percentile(90);
    boolean bottleneck =
        isLongEnoughToJudge()
            && ownDelay.compareTo(TOLERATED_LAG) > 0
            && ownDelay.multipliedBy(10).compareTo(total().latency().percentile(90)) > 0;
    return bottleneck
        ? List.of(
            "the replayer was the bottleneck: it sent one request in ten "
                + Units.format(ownDelay)
                + " or more late, and that is part of the latency; lower the load or give it more"
                + " processors")
        : List.of();
  }
}
