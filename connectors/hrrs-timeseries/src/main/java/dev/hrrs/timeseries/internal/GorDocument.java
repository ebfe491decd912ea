package dev.hrrs.timeseries.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.Messages;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The document that GoReplay's dashboards are built on. Unlike ours, it holds the query and the
 * cookies.
 */
final class GorDocument {
  private GorDocument() {}

  static Map<String, Object> of(HttpRequestRecord record) throws RecordRejectedException {
    Messages.requireHttp(record, "GoReplay's document");
    RecordedResponse response = record.response();
    if (response == null) {
      throw new RecordRejectedException("it has no response, which GoReplay's document needs");
    }
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("Req_URL", record.uri());
    document.put("Req_Method", record.method());
    document.put("Req_User-Agent", "");
    copy(
        record.headers(),
        "Req_",
        document,
        "User-Agent",
        "Accept-Language",
        "Accept",
        "Accept-Encoding",
        "If-Modified-Since",
        "Connection");
    Optional.ofNullable(record.headers().first("Cookie"))
        .ifPresent(cookies -> document.put("Req_Cookies", cookies));
    // GoReplay takes the second word of the status line for both.
    document.put("Resp_Status", Integer.toString(response.status()));
    document.put("Resp_Status-Code", Integer.toString(response.status()));
    document.put("Resp_Proto", requireNonNullElse(record.protocol(), "HTTP/1.1"));
    copy(
        response.headers(),
        "Resp_",
        document,
        "Content-Length",
        "Content-Type",
        "Transfer-Encoding",
        "Content-Encoding",
        "Expires",
        "Cache-Control",
        "Vary",
        "Set-Cookie");
    document.put("RTT", requireNonNullElse(response.duration(), Duration.ZERO).toMillis());
    document.put("Timestamp", Instant.now());
    return document;
  }

  private static void copy(
      Headers headers, String prefix, Map<String, Object> document, String... names) {
    for (String name : names) {
      String value = headers.first(name);
      if (value != null && !value.isEmpty()) {
        document.put(prefix + name, value);
      }
    }
  }
}
