package dev.hrrs.diff.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.RouteCoverage;
import dev.hrrs.replayer.spi.DivergenceReport;
import java.io.IOException;
import java.util.List;

/** A comparison's result for programs. */
final class DiffJson {

  private DiffJson() {}

  static String of(DiffSummary summary) {
    return Json.pretty(
        json -> {
          json.writeStringField("headline", summary.headline());
          findings("findings", summary.findings(), json);
          findings("flaky", summary.flaky(), json);
          json.writeArrayFieldStart("noise");
          for (DiffSummary.Noise noise : summary.noise()) {
            startPlace(noise.group(), noise.path(), noise.kind(), json);
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeNumberField("compared", summary.compared());
          coverage(summary.coverage(), json);
          json.writeBooleanField("inconclusive", summary.inconclusive());
          DivergenceReport.write(summary.divergences(), json);
          texts("errors", summary.errors(), json);
          texts("warnings", summary.warnings(), json);
        });
  }

  private static void findings(String name, List<Finding> findings, JsonGenerator json)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (Finding finding : findings) {
      startPlace(finding.group(), finding.path(), finding.kind(), json);
      json.writeNumberField("count", finding.count());
      json.writeStringField("baseline", finding.baseline());
      json.writeStringField("candidate", finding.candidate());
      json.writeStringField("record", finding.record());
      json.writeStringField("curl", finding.curl());
      texts("routes", finding.routes(), json);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void coverage(List<RouteCoverage> routes, JsonGenerator json) throws IOException {
    json.writeArrayFieldStart("coverage");
    for (RouteCoverage route : routes) {
      json.writeStartObject();
      json.writeStringField("group", route.route());
      json.writeNumberField("requests", route.requests());
      json.writeNumberField("withNothingLeft", route.empty());
      json.writeNumberField("asText", route.asText());
      json.writeNumberField("comparedBytes", route.comparedBytes());
      Json.counts("leftOutBytes", route.leftOut(), json);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void startPlace(String group, String path, String kind, JsonGenerator json)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("group", group);
    json.writeStringField("path", path);
    json.writeStringField("kind", kind);
  }

  private static void texts(String name, List<String> texts, JsonGenerator json)
      throws IOException {
    json.writeFieldName(name);
    json.writeArray(texts.toArray(String[]::new), 0, texts.size());
  }
}
