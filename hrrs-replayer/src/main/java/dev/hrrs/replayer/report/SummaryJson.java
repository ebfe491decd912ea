package dev.hrrs.replayer.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.replayer.Distribution;
import dev.hrrs.replayer.Gate;
import dev.hrrs.replayer.GroupSummary;
import dev.hrrs.replayer.ReplaySummary;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A summary for programs. Times are in milliseconds. */
public final class SummaryJson {
  private SummaryJson() {}

  public static String of(ReplaySummary summary, Verdict verdict) {
    return Json.pretty(
        json -> {
          json.writeBooleanField("passed", !verdict.failed());
          json.writeArrayFieldStart("gates");
          for (Gate.Result gate : verdict.gates()) {
            json.writeStartObject();
            json.writeStringField("failIf", gate.gate());
            json.writeBooleanField("failed", gate.failed());
            json.writeStringField("finding", gate.finding());
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeNumberField("elapsedMillis", millis(summary.elapsed()));
          json.writeNumberField("rate", summary.rate());
          json.writeBooleanField("scheduled", summary.isScheduled());
          numbers(summary.total(), json);
          distribution("serviceTimeMillis", summary.serviceTime(), json);
          distribution("lagMillis", summary.lag(), json);
          Results.writeFacts(summary, json);
          parts("targets", summary.targets(), json);
          parts("groups", summary.groups(), json);
          parts("routes", summary.routes(), json);
        });
  }

  private static void parts(String name, Map<String, GroupSummary> parts, JsonGenerator json)
      throws IOException {
    json.writeObjectFieldStart(name);
    for (Map.Entry<String, GroupSummary> part : parts.entrySet()) {
      json.writeObjectFieldStart(part.getKey());
      numbers(part.getValue(), json);
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void numbers(GroupSummary group, JsonGenerator json) throws IOException {
    json.writeNumberField("requests", group.requests());
    json.writeNumberField("errors", group.errors());
    json.writeNumberField("compared", group.compared());
    json.writeNumberField("mismatches", group.mismatches());
    Json.counts("statuses", group.statuses(), json);
    Json.counts("failures", group.failures(), json);
    distribution("latencyMillis", group.latency(), json);
    distribution("recordedLatencyMillis", group.recordedLatency(), json);
  }

  private static void distribution(String name, Distribution durations, JsonGenerator json)
      throws IOException {
    if (durations.count() == 0) {
      return;
    }
    json.writeObjectFieldStart(name);
    json.writeNumberField("mean", millis(durations.mean()));
    for (String percent : List.of("50", "90", "95", "99", "99.9")) {
      json.writeNumberField(
          "p" + percent, millis(durations.percentile(Double.parseDouble(percent))));
    }
    json.writeNumberField("max", millis(durations.max()));
    json.writeEndObject();
  }

  private static double millis(Duration duration) {
    return (double) duration.toNanos() / 1e6;
  }
}
