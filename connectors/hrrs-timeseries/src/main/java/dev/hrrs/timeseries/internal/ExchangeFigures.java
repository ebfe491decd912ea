package dev.hrrs.timeseries.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.rules.PathTemplates;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * What a dashboard shows of a request or a message. No header, query or body is among it, and so no
 * credential.
 */
final class ExchangeFigures {
  private ExchangeFigures() {}

  /** What it is grouped by. */
  static Map<String, Object> labels(HttpRequestRecord record) {
    Map<String, Object> labels = new LinkedHashMap<>();
    RecordedResponse response = record.response();
    labels.put(
        "route",
        record.kind() == RecordKind.HTTP
                && record.group().equals(HttpSyntax.defaultGroup(record.uri()))
            ? PathTemplates.of(record.uri())
            : PathTemplates.route(record));
    labels.put("method", record.method());
    if (response != null) {
      labels.put("status", (long) response.status());
    }
    return labels;
  }

  static Map<String, Object> measures(HttpRequestRecord record) {
    Map<String, Object> measures = new LinkedHashMap<>();
    RecordedResponse response = record.response();
    measures.put("request_bytes", record.payload().size() + record.payload().missingBytes());
    if (response != null) {
      measures.put("response_bytes", response.payload().size() + response.payload().missingBytes());
    }
    Duration latency = response == null ? null : response.duration();
    if (latency != null) {
      measures.put("latency_ms", BigDecimal.valueOf(TimeUnit.MICROSECONDS.convert(latency), 3));
    }
    return measures;
  }

  /** Whether its figures say anything beside its fields. */
  static boolean applyTo(HttpRequestRecord record) {
    return record.fields().isEmpty() || record.kind() == RecordKind.HTTP;
  }
}
