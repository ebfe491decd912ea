package dev.hrrs.net.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A client's connection to a target, which takes one message at a time. It is used only on its
 * loop.
 */
public interface MessageSession {

  /**
   * What the sessions of a run share.
   *
   * @param framing null leaves it to the records
   * @param compared whether answers must be read to their last byte, however long that takes
   */
  record Settings(@Nullable Framing framing, boolean compared, Supplier<KeptBody> bodies) {}

  /** Hears the outcome of a message, once. Times are by {@link System#nanoTime}. */
  interface Outcome {
    /** It went out now, after the wait for a connection. */
    default void connected() {}

    void answered(RecordedResponse response, long firstByteNanos, long endNanos);

    void failed(IOException cause);
  }

  /**
   * The record's own response tells how long an answer to wait for. A push is only waited for. An
   * end mark closes the connection.
   */
  void send(HttpRequestRecord message, Outcome outcome);

  /** The message's time is up: it gets its outcome before this returns. */
  void expire();

  /** In good order. A message that is under way gets no outcome. */
  void close();
}
