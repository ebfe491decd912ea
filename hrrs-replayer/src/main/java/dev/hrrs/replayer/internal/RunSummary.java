package dev.hrrs.replayer.internal;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.spi.SampleStatistics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A summary as a view of what a run counted. */
public record RunSummary(SampleStatistics statistics, RunFacts facts) implements ReplaySummary {
  @Override
  public Accounting accounting() {
    return facts.accounting();
  }

  @Override
  public GroupSummary total() {
    return statistics.total();
  }

  @Override
  public Map<String, GroupSummary> groups() {
    return statistics.groups();
  }

  @Override
  public Map<String, GroupSummary> routes() {
    return statistics.routes();
  }

  @Override
  public List<Divergence> divergences() {
    return facts.divergences();
  }

  @Override
  public Duration elapsed() {
    return statistics.elapsed();
  }

  @Override
  public double rate() {
    return statistics.rate();
  }

  @Override
  public boolean isScheduled() {
    return statistics.isScheduled();
  }

  @Override
  public Distribution serviceTime() {
    return statistics.service();
  }

  @Override
  public Distribution lag() {
    return statistics.lag();
  }

  @Override
  public Map<String, Long> notes() {
    return facts.notes();
  }

  @Override
  public Correlation correlation() {
    return facts.correlation();
  }

  @Override
  public String shard() {
    return facts.shard().toString();
  }

  @Override
  public Map<String, GroupSummary> targets() {
    return statistics.targets();
  }

  @Override
  public Map<String, String> failureDetails() {
    return statistics.failureDetails();
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(facts.warnings().stream(), statistics.warnings().stream())
        .distinct()
        .toList();
  }
}
