package dev.hrrs.records.internal.base64;

import dev.hrrs.api.Skip;

/** A line that gives no record. It has no stack trace, since a foreign file raises one per line. */
public final class MalformedLineException extends Exception {
  private final String reason;

  public MalformedLineException(String detail) {
    this(Skip.DAMAGED, detail);
  }

  public MalformedLineException(String reason, String detail) {
    super(detail, null, false, false);
    this.reason = reason;
  }

  String reason() {
    return reason;
  }
}
