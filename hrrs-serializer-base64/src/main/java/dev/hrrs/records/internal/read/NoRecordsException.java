package dev.hrrs.records.internal.read;

import java.io.IOException;

/** An input ended without one readable record. */
final class NoRecordsException extends IOException {
  private final String explanation;
  private final boolean empty;

  NoRecordsException(String source, String explanation, boolean empty) {
    super(source + ": " + explanation);
    this.explanation = explanation;
    this.empty = empty;
  }

  String explanation() {
    return explanation;
  }

  boolean isEmpty() {
    return empty;
  }
}
