package dev.hrrs.records.internal.write;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordFormat;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Where the bytes of an output go. */
interface ByteSink extends Closeable {
  /** Names the output in messages. */
  String name();

  /** What turns records into the bytes for this sink. */
  default HttpRequestRecordWriter newFormatter(RecordFormat format, OutputStream out)
      throws IOException {
    return format.newWriter(out);
  }

  /** Comes before each write, with its bytes not yet compressed. It may move their position on. */
  default void prepare(ByteBuffer records) throws IOException {}

  void write(ByteBuffer bytes) throws IOException;

  /** Notes that the bytes so far end with a whole record. */
  default void mark() throws IOException {}

  /** After a failure, takes back the bytes since the last mark, and readies for another try. */
  default void rollBack() throws IOException {}

  /** Whether an output with no records is still written to, and so made or opened. */
  default boolean needsEmptyWrite() {
    return true;
  }

  /** Closes after a failure. */
  default void abort() throws IOException {
    close();
  }
}
