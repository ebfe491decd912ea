package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.internal.read.FileMerge;
import dev.hrrs.records.internal.read.StreamReader;
import dev.hrrs.records.internal.write.BatchingWriter;
import dev.hrrs.records.internal.write.OutputStreamSink;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and writes files of records that a store keeps, just as those on a disk. */
public final class RecordStreams {
  private RecordStreams() {}

  /**
   * The name picks the format, unless one is given, and the compression. Closing the writer closes
   * the stream.
   */
  public static SizedWriter writer(
      String name, OutputStream out, @Nullable String format, boolean forSpeed) throws IOException {
    return new BatchingWriter(
        new OutputStreamSink(name, out),
        Formats.forOutput(name, format),
        Compression.ofName(name),
        forSpeed);
  }

  /** Merges files, by their names, in order of time. Each is opened twice if there are several. */
  public static HttpRequestRecordReader reader(
      String pattern, Map<String, RecordFormat.Opener> files, ReadOptions options)
      throws IOException {
    if (files.size() == 1) {
      Map.Entry<String, RecordFormat.Opener> only = files.entrySet().iterator().next();
      return new StreamReader(only.getKey(), only.getValue(), options);
    }
    return TimeOrderedReader.of(FileMerge.open(pattern, files, false, options));
  }
}
