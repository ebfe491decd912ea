package dev.hrrs.api;

import java.io.IOException;

/** A writer cannot store one record. It wrote none of it, and goes on working. */
public final class RecordRejectedException extends IOException {
  public RecordRejectedException(String message) {
    super(message);
  }
}
