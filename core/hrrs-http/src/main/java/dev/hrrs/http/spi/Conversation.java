package dev.hrrs.http.spi;

/**
 * The two byte streams of one captured connection. A side is 0 or 1, and times are microseconds
 * since the epoch.
 */
public interface Conversation {
  void data(int side, byte[] bytes, int from, int to, long micros);

  /**
   * Some bytes will never come. Before any data, a count of 0 says that the stream's start was
   * missed.
   */
  void gap(int side, long count);

  /** {@code closed} says that the sender ended its stream in good order. */
  void end(int side, boolean closed);

  /** While only one direction is seen, requests do not wait for responses. */
  void setOneSided(boolean oneSided);

  long footprint();
}
