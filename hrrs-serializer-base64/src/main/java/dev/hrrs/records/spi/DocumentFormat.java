package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** A format whose records stand inside one document, so that adding to a file moves its closing. */
public interface DocumentFormat extends RecordFormat {

  /**
   * What a file holds.
   *
   * @param isWhole whether it is one document, which ends with its records
   */
  record Condition(
      boolean isWhole, boolean hasRecords, boolean hasTornRecord, boolean hasTornCompression) {}

  byte[] opening();

  byte[] closing();

  /** How many bytes at the start of a record part it from the one before. */
  int separatorLength();

  /** Writes records alone, each with a separator before it. */
  HttpRequestRecordWriter newItemWriter(OutputStream out);

  /** Reads a file through, and closes it. Throws if a rewrite would lose more than a torn end. */
  Condition examine(InputStream in) throws IOException;

  /** Writes the opening and the whole records of a file, so that more can follow. */
  void rewrite(Opener file, OutputStream out) throws IOException;
}
