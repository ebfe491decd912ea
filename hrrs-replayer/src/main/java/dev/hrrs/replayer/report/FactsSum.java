package dev.hrrs.replayer.report;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.replayer.spi.DivergenceReport;
import dev.hrrs.replayer.spi.Shard;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adds up what several runs knew besides their samples. */
final class FactsSum {
  private final List<Accounting> whole = new ArrayList<>();
  private final Map<Integer, List<Part>> shardsByCount = new TreeMap<>();
  private final ReasonCounts notes = new ReasonCounts();
  private final List<String> warnings = new ArrayList<>();
  private final List<Divergence> divergences = new ArrayList<>();
  private Correlation correlation = Correlation.NONE;
  private long cutOffSamples;
  private long outOfOrderInShards;

  private record Part(int number, Accounting accounting) {}

  /** {@code facts} is null for a file that was cut off. */
  void add(Path file, @Nullable JsonObject facts, long samples, long damaged) {
    if (damaged > 0) {
      warnings.add(file + " has " + damaged + " damaged lines, whose samples are missing");
    }
    if (facts == null) {
      warnings.add(file + " ends before its run did, so only its samples are counted");
      cutOffSamples += samples;
      return;
    }
    JsonObject records = facts.object("records");
    Accounting accounting =
        new Accounting(
            records.number("sent", 0),
            records.number("filtered", 0),
            records.object("skipped").numbers(),
            records.number("added", 0));
    Shard shard = Shard.parse(facts.text("shard", Shard.ALL.toString()));
    if (shard.count() == 1) {
      whole.add(accounting);
    } else {
      shardsByCount
          .computeIfAbsent(shard.count(), unused -> new ArrayList<>())
          .add(new Part(shard.number(), accounting));
    }
    Map<String, Long> noted = new HashMap<>(facts.object("notes").numbers());
    if (shard.count() > 1 && noted.containsKey(RunFacts.OUT_OF_ORDER)) {
      outOfOrderInShards = Math.max(outOfOrderInShards, noted.remove(RunFacts.OUT_OF_ORDER));
    }
    notes.addAll(noted);
    JsonObject counts = facts.object("correlation");
    correlation =
        correlation.plus(
            new Correlation(
                counts.number("sessions", 0),
                counts.number("substituted", 0),
                counts.number("unresolved", 0),
                counts.number("unissued", 0),
                counts.number("forgotten", 0)));
    divergences.addAll(DivergenceReport.read(facts));
    facts.list("warnings").forEach(warning -> warnings.add(String.valueOf(warning)));
  }

  RunFacts total() {
    List<Accounting> runs = new ArrayList<>(whole);
    shardsByCount.forEach((count, parts) -> runs.addAll(join(count, parts)));
    notes.add(RunFacts.OUT_OF_ORDER, outOfOrderInShards);
    if (shardsByCount.size() > 1) {
      warnings.add(
          "the files are of runs with different numbers of shards, "
              + shardsByCount.keySet()
              + ", and are added up");
    }
    // A file that was cut off does not say which shard it is. It is taken for a missing one, whose
    // records the others have counted as filtered.
    boolean shardIsMissing =
        shardsByCount.entrySet().stream()
            .anyMatch(shards -> shards.getValue().size() < shards.getKey());
    ReasonCounts skipped = new ReasonCounts();
    runs.forEach(run -> skipped.addAll(run.skipped()));
    return new RunFacts(
        new Accounting(
            sum(runs, Accounting::delivered) + cutOffSamples,
            Math.max(0, sum(runs, Accounting::filtered) - (shardIsMissing ? cutOffSamples : 0)),
            skipped.snapshot(),
            sum(runs, Accounting::added)),
        notes.snapshot(),
        correlation,
        warnings,
        Shard.ALL,
        Divergence.merge(divergences));
  }

  /** Every shard reads the whole input, which must count only once. */
  private List<Accounting> join(int count, List<Part> parts) {
    List<Accounting> runs = parts.stream().map(Part::accounting).toList();
    Set<Integer> present = parts.stream().map(Part::number).collect(Collectors.toSet());
    if (present.size() < count) {
      warnings.add(
          "the results of "
              + (count - present.size())
              + " of "
              + count
              + " shards are missing, first "
              + IntStream.rangeClosed(1, count)
                  .filter(number -> !present.contains(number))
                  .min()
                  .orElseThrow()
              + "/"
              + count);
    }
    if (present.size() < parts.size()) {
      warnings.add(
          "a shard is given more than once, so the records that were read and filtered are counted"
              + " for each file");
      return runs;
    }
    Map<String, Long> skipped = new HashMap<>();
    runs.forEach(
        run ->
            run.skipped()
                .forEach(
                    (reason, records) ->
                        skipped.merge(
                            reason,
                            records,
                            reason.equals(RunFacts.STILL_WAITING)
                                    || reason.equals(RunFacts.UNMAPPED_ID)
                                ? Long::sum
                                : Math::max)));
    Accounting furthest = Collections.max(runs, Comparator.comparingLong(Accounting::read));
    Accounting accounted =
        new Accounting(sum(runs, Accounting::delivered), 0, skipped, furthest.added());
    return List.of(
        new Accounting(
            accounted.delivered(),
            Math.max(0, furthest.read() - accounted.read()),
            skipped,
            furthest.added()));
  }

  private static long sum(List<Accounting> runs, ToLongFunction<Accounting> figure) {
    return runs.stream().mapToLong(figure).sum();
  }
}
