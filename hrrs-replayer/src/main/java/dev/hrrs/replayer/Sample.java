package dev.hrrs.replayer;

import org.jspecify.annotations.Nullable;

/**
 * What happened to one request, redirects included. Times are in microseconds.
 *
 * @param group the record's group
 * @param route the group with its ids folded
 * @param target the URL that it was sent to, without any password
 * @param sentAt when it was sent, since the epoch
 * @param scheduled whether it had a time at which it should have been sent
 * @param delay from that time until it was sent; 0 if it had none
 * @param lag the part of the delay that was the replayer's own doing
 * @param connect the part of the service time that went into connecting
 * @param firstByte from sending until the response's head arrived
 * @param service from sending until the response ended or failed
 * @param status 0 if it failed
 * @param connection the number of the connection, from 1
 * @param inFlight how many requests were under way when it was sent, itself included
 * @param recordedStatus 0 if the record had no response
 * @param recordedDuration -1 if the record had none
 * @param request its method and route as tables show them, such as {@code GET /orders/{id}}
 * @param misdirected whether it was redirected to another place than in the recording
 */
public record Sample(
    String group,
    String route,
    String target,
    long sentAt,
    boolean scheduled,
    long delay,
    long lag,
    long connect,
    long firstByte,
    long service,
    int status,
    @Nullable Failure failure,
    long bytesSent,
    long bytesReceived,
    int connection,
    int inFlight,
    int recordedStatus,
    long recordedDuration,
    String request,
    boolean misdirected) {
  /** A sample that tables show under its route. */
  public Sample(
      String group,
      String route,
      String target,
      long sentAt,
      boolean scheduled,
      long delay,
      long lag,
      long connect,
      long firstByte,
      long service,
      int status,
      @Nullable Failure failure,
      long bytesSent,
      long bytesReceived,
      int connection,
      int inFlight,
      int recordedStatus,
      long recordedDuration) {
    this(
        group,
        route,
        target,
        sentAt,
        scheduled,
        delay,
        lag,
        connect,
        firstByte,
        service,
        status,
        failure,
        bytesSent,
        bytesReceived,
        connection,
        inFlight,
        recordedStatus,
        recordedDuration,
        route,
        false);
  }

  /**
   * From when it should have been sent until its end, so that a stall shows in all that it held up.
   */
  public long latency() {
    return delay + service;
  }

  /** Whether a response came, with a status below 400. */
  public boolean isSuccess() {
    return failure == null && status < 400;
  }

  /** Whether a response came, with another status than the recorded one or a redirect elsewhere. */
  public boolean isMismatch() {
    return failure == null && recordedStatus != 0 && (status != recordedStatus || misdirected);
  }

  /** The status, or the cause of the failure. */
  public String outcome() {
    return failure == null ? Integer.toString(status) : failure.cause();
  }
}
