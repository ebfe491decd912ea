package dev.hrrs.distiller.spi;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.spi.SecretSearch;
import dev.hrrs.streams.spi.Units;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;

/** Sums up a recording in bounded memory. */
public final class RecordingSummary {
  private static final int MAX_NAMES = 1000;
  private static final int MAX_SLOTS = 24;
  private static final int SHOWN = 10;
  private static final long[] SLOT_SECONDS = {
    1, 5, 10, 30, 60, 300, 600, 1800, 3600, 10_800, 21_600, 86_400
  };

  private final Map<String, Long> routes = new HashMap<>();

  private final Map<String, Long> statuses = new TreeMap<>();
  private final LongSummaryStatistics requestBytes = new LongSummaryStatistics();
  private final LongSummaryStatistics responseBytes = new LongSummaryStatistics();
  private final SecretSearch search;
  private TreeMap<Long, Long> slots = new TreeMap<>();
  private long slotSeconds = 1;
  private Instant first = Instant.MAX;
  private Instant last = Instant.MIN;

  public RecordingSummary(BodyLimits limits, List<byte[]> descriptorSets) {
    search = new SecretSearch(limits, descriptorSets);
  }

  public void add(HttpRequestRecord record) {
    first = record.timestamp().isBefore(first) ? record.timestamp() : first;
    last = record.timestamp().isAfter(last) ? record.timestamp() : last;
    RecordedResponse response = record.response();
    statuses.merge(response == null ? "none" : Integer.toString(response.status()), 1L, Long::sum);
    requestBytes.accept(record.payload().size() + record.payload().missingBytes());
    if (response != null) {
      responseBytes.accept(response.payload().size() + response.payload().missingBytes());
    }
    // Routes are named after the redacted record, so that the summary can be passed around.
    HttpRequestRecord redacted = search.search(record);
    count(
        routes,
        record.kind() == RecordKind.POSTGRESQL
            ? redacted.group()
            : record.method()
                + " "
                + PathTemplates.of(redacted.uri())
                    .replaceAll("r0[a-z2-9]{18}|r0[a-z2-9]{12}(@|%40)example\\.com", "{id}"));

    slots.merge(
        Math.floorDiv(record.timestamp().getEpochSecond(), slotSeconds) * slotSeconds,
        1L,
        Long::sum);
    while ((slots.lastKey() - slots.firstKey()) / slotSeconds >= MAX_SLOTS) {
      widen();
    }
  }

  private static void count(Map<String, Long> counts, String name) {
    counts.merge(
        counts.size() < MAX_NAMES || counts.containsKey(name) ? name : "other", 1L, Long::sum);
  }

  private void widen() {
    slotSeconds =
        Arrays.stream(SLOT_SECONDS)
            .filter(seconds -> seconds > slotSeconds)
            .findFirst()
            .orElse(2 * slotSeconds);
    TreeMap<Long, Long> wider = new TreeMap<>();
    slots.forEach(
        (start, count) ->
            wider.merge(Math.floorDiv(start, slotSeconds) * slotSeconds, count, Long::sum));
    slots = wider;
  }

  /**
   * Whether a value looks like a secret, or a body that is no picture or other file could not be
   * searched.
   */
  public boolean mayHoldSecrets() {
    return !search.secrets().isEmpty()
        || search.unsearchedBodies().keySet().stream()
            .anyMatch(reason -> !reason.startsWith(OpaqueBodyException.UNKNOWN_TYPE));
  }

  public long count() {
    return requestBytes.getCount();
  }

  private Map<Instant, Long> overTime() {
    Map<Instant, Long> all = new LinkedHashMap<>();
    for (long start = slots.firstKey(); start <= slots.lastKey(); start += slotSeconds) {
      all.put(Instant.ofEpochSecond(start), slots.getOrDefault(start, 0L));
    }
    return all;
  }

  private static Map<String, Long> largestFirst(Map<String, Long> counts, int most) {
    Map<String, Long> sorted = new LinkedHashMap<>();
    counts.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(most)
        .forEach(entry -> sorted.put(entry.getKey(), entry.getValue()));
    return sorted;
  }

  public String toJson(Accounting accounting) {
    return Json.pretty(
        json -> {
          json.writeNumberField("count", count());
          json.writeNumberField("filtered", accounting.filtered());
          Json.counts("skipped", accounting.skipped(), json);
          if (count() > 0) {
            json.writeStringField("first", first.toString());
            json.writeStringField("last", last.toString());
            json.writeNumberField("slotSeconds", slotSeconds);
            Json.counts("requestsPerSlot", overTime(), json);
          }
          Json.counts("routes", largestFirst(routes, MAX_NAMES + 1), json);
          Json.counts("statuses", statuses, json);
          Json.counts("requestBodyBytes", sizes(requestBytes), json);
          Json.counts("responseBodyBytes", sizes(responseBytes), json);
          Json.counts("secrets", largestFirst(search.secrets(), MAX_NAMES + 1), json);
          Json.counts("presumedPseudonyms", search.presumedPseudonyms(), json);
          Json.counts("unsearchedBodies", search.unsearchedBodies(), json);
        });
  }

  private static Map<String, Long> sizes(LongSummaryStatistics sizes) {
    return new TreeMap<>(
        Map.of(
            "total",
            sizes.getSum(),
            "mean",
            Math.round(sizes.getAverage()),
            "max",
            Math.max(0, sizes.getMax())));
  }

  public String toText(Accounting accounting) {
    StringBuilder out = new StringBuilder(row("Records", accounting.describe("inspected")));
    if (count() == 0) {
      return out.toString();
    }
    out.append(
            row(
                "Time",
                first + " to " + last + " (" + Units.format(Duration.between(first, last)) + ")"))
        .append(row("Statuses", ReasonCounts.describe(statuses)))
        .append(row("Requests", "bytes of body, " + ReasonCounts.describe(sizes(requestBytes))));
    if (responseBytes.getCount() > 0) {
      out.append(row("Responses", "bytes of body, " + ReasonCounts.describe(sizes(responseBytes))));
    }
    out.append("\nRate\n");
    long peak = Collections.max(slots.values());
    overTime()
        .forEach(
            (start, count) ->
                out.append(
                        String.format(
                                Locale.ROOT,
                                "  %s %10.2f/s %s",
                                start,
                                (double) count / (double) slotSeconds,
                                "#".repeat((int) ((30 * count + peak - 1) / peak)))
                            .stripTrailing())
                    .append('\n'));
    list("Top routes", routes, out);
    Map<String, Long> secrets = search.secrets();
    list(
        secrets.isEmpty()
            ? "No secrets were recognized"
            : "Records that seem to hold secrets (--redact replaces them)",
        secrets,
        out);
    if (!search.presumedPseudonyms().isEmpty()) {
      out.append("  Numbers and UUIDs that are taken for pseudonyms: ")
          .append(
              Text.printable(
                  ReasonCounts.describe(largestFirst(search.presumedPseudonyms(), SHOWN))))
          .append('\n');
    }
    if (!search.unsearchedBodies().isEmpty()) {
      out.append("  Bodies that could not be searched: ")
          .append(ReasonCounts.describe(search.unsearchedBodies()))
          .append('\n');
    }
    return out.toString();
  }

  private static String row(String name, String value) {
    return String.format(Locale.ROOT, "%-10s %s%n", name, Text.printable(value));
  }

  private static void list(String heading, Map<String, Long> counts, StringBuilder out) {
    out.append('\n').append(heading).append('\n');
    largestFirst(counts, SHOWN)
        .forEach(
            (name, count) ->
                out.append(String.format(Locale.ROOT, "%10d  %s%n", count, Text.printable(name))));
    if (counts.size() > SHOWN) {
      out.append("  and ").append(counts.size() - SHOWN).append(" more\n");
    }
  }
}
