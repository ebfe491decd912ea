package dev.hrrs.net.spi.http;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import java.nio.ByteBuffer;

/**
 * One end of one exchange, in any version of HTTP. It is used only on its loop. Once both messages
 * have ended, or it has failed, every call does nothing.
 */
public interface HttpStream {

  /** The length of a body that will be known only at its end. */
  long UNKNOWN_LENGTH = -1;

  Connection connection();

  boolean isMultiplexed();

  /**
   * A server may write interim heads before the final one. The headers must state a {@code length}
   * above 0; other framing is added. {@code Connection: close} is obeyed.
   */
  void writeHead(MessageHead head, long length);

  /** Copies the bytes, and leaves their position as it is. */
  void writeBody(ByteBuffer bytes);

  /** Follows every final head. Only a body of unknown length can have trailers in HTTP/1. */
  void writeEnd(Headers trailers);

  void flush();

  /** If not, a writer should flush, and wait for {@link StreamListener#onWritable}. */
  boolean isWritable();

  /** What has been read already still arrives after a pause. */
  void setReading(boolean reading);

  /** It fails with a timeout once nothing has been read or written for this long. */
  void limitSilence(long nanos);

  /**
   * Gives it up; its listener hears no more. A message that was written to its end still arrives,
   * and the peer can tell that any other was cut.
   */
  void abort();

  /** After a 101 in HTTP/1, hands the connection and any bytes that follow to another protocol. */
  void upgrade(Protocol next);
}
