package dev.hrrs.net.spi.message;

import java.net.ProtocolException;

/**
 * Makes records of the two byte streams of one connection, and changes neither. Times are
 * microseconds since the epoch. After an exception, only {@link #end} is called.
 */
public interface MessageDecoder {

  void fromClient(byte[] bytes, int from, int to, long micros) throws ProtocolException;

  void fromServer(byte[] bytes, int from, int to, long micros) throws ProtocolException;

  /** The client has sent all that it will. */
  default void clientEnded() {}

  /** Returns whether it still holds something that time alone may end. */
  default boolean tick(long micros) {
    return false;
  }

  /**
   * Records what it holds, and the end of the connection. {@code whole} is false if bytes were
   * lost.
   */
  void end(long micros, boolean whole);

  /** The bytes that it holds. */
  long footprint();
}
