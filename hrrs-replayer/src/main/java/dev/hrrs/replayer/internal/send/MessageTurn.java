package dev.hrrs.replayer.internal.send;

import java.time.Duration;

/**
 * Where a call stands on its recorded connection.
 *
 * @param gap the recorded time since the client's last message
 * @param isReply whether it is the first push on a WebSocket after a message or the upgrade
 * @param pushesBefore how many pushes the connection had before it
 * @param isRecorded false for an end mark that no record stands behind
 */
public record MessageTurn(Duration gap, boolean isReply, long pushesBefore, boolean isRecorded) {

  /** One that came later may have had another cause, and its absence is no error. */
  boolean isPromptReply() {
    return isReply && gap.compareTo(Duration.ofSeconds(1)) <= 0;
  }
}
