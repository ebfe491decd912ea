package dev.hrrs.records.spi;

import dev.hrrs.api.RecordFormat;

/** A format whose records end with more than a line break. */
public interface TerminatedFormat extends RecordFormat {

  /**
   * How a file is made ready for another record.
   *
   * @param dropped how many bytes to take from its end
   * @param added what to write after the rest
   * @param losesRecord whether the dropped bytes were the start of a record
   */
  record Ending(int dropped, String added, boolean losesRecord) {}

  /** {@code tail} is the end of a file, or all of it if {@code isAll}. */
  Ending mend(byte[] tail, boolean isAll);
}
