package dev.hrrs.system;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.spi.Formats;
import dev.hrrs.records.spi.PlainBytes;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;

/** Reads and writes the formats with no file. */
final class InMemory {
  static final ReadOptions QUIET = ReadOptions.DEFAULTS.silenced();

  private InMemory() {}

  static RecordFormat format(String name) throws IOException {
    return Formats.forOutput("", name);
  }

  static byte[] write(String format, List<HttpRequestRecord> records) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Traffic.write(format(format).newWriter(out), records);
    return out.toByteArray();
  }

  /** Finds the format from the content, as for a file. */
  static List<HttpRequestRecord> read(byte[] bytes) throws IOException {
    PlainBytes plain = PlainBytes.of(new ByteArrayInputStream(bytes));
    return Traffic.readAll(Formats.forContent(plain, QUIET).newReader(plain, "memory", QUIET));
  }
}
