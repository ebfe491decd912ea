package dev.hrrs.net.spi.http;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.MessageHead;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Hears the message that comes in on an {@link HttpStream}. It must never block. */
public interface StreamListener {

  /**
   * A client may get interim heads before the final one. {@code length} is 0 if no body follows,
   * whatever the headers say, and may be {@link HttpStream#UNKNOWN_LENGTH}.
   */
  void onHead(MessageHead head, long length);

  /** The bytes are valid only during the call. */
  void onBody(ByteBuffer bytes);

  /** The message came whole. */
  void onEnd(Headers trailers);

  /** No more is at hand, so this is the time to flush. */
  default void onReadComplete() {}

  default void onWritable() {}

  /** The last call. It may follow {@link #onEnd} while the other message is still being written. */
  void onFailure(IOException cause);
}
