package dev.hrrs.stub.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.PathTemplates;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A call that is to be answered. Its content is read only if its bytes alone don't find its answer.
 */
public final class LiveCall {
  final HttpRequestRecord request;

  /** Null where the call was addressed to the stub itself. */
  final @Nullable String host;

  private @Nullable List<CallValue> values;

  public LiveCall(HttpRequestRecord request, @Nullable String host) {
    this.request = request;
    this.host = host;
  }

  /** In lower case, and without a port that goes without saying. */
  public static String hostOf(HttpRequestRecord record) {
    String target = record.uri();
    String host =
        target.matches("(?i)https?://.*")
            ? target.split("[/?]", 4)[2]
            : requireNonNullElse(record.headers().first("Host"), "");
    return host.toLowerCase(Locale.ROOT).replaceFirst(":(80|443)$", "");
  }

  List<CallValue> values() {
    if (values == null) {
      values = CallContent.ofRequest(request);
    }
    return values;
  }

  public String label() {
    return label(request, requireNonNullElse(host, ""));
  }

  /** Whether it names no host, and has that call's method and route. */
  public boolean isAt(RecordedCall call) {
    return host == null && label().equals(label(call.record, ""));
  }

  static String label(HttpRequestRecord call, String host) {
    return call.method() + " " + host + PathTemplates.of(call.uri());
  }
}
