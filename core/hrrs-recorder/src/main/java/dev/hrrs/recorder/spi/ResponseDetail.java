package dev.hrrs.recorder.spi;

/** How much of each response is recorded. */
public enum ResponseDetail {
  NONE,
  HEADERS,
  FULL
}
