package dev.hrrs.records.internal.write;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Where the bytes of an output go. */
interface Sink extends Closeable {
  /** Names the output in messages. */
  String name();

  void write(ByteBuffer bytes) throws IOException;

  /** Notes that the bytes so far end with a whole record. */
  default void mark() {}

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
