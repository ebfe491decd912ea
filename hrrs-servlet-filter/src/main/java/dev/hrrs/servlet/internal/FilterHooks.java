package dev.hrrs.servlet.internal;

import dev.hrrs.api.HttpRequestRecord;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

/** The filter's overridable methods. They are users' code, and may throw anything. */
public interface FilterHooks {
  boolean isRecordable(HttpServletRequest request);

  int maxPayloadBytes();

  String id(HttpServletRequest request);

  String uri(HttpServletRequest request);

  @Nullable String formCharset();

  String group(HttpServletRequest request);

  @Nullable HttpRequestRecord filter(HttpRequestRecord record);
}
