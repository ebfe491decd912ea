package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.replayer.internal.send.MessageTurn;
import dev.hrrs.streams.spi.Messages;

/**
 * A record of a connection, ready to be sent or waited for. A push has its own bytes as its
 * response, to be learned from and compared.
 */
public record ConnectionStep(
    HttpRequestRecord record, RecordedConnection connection, MessageTurn turn) {

  /** Whether it sends nothing, and so takes no turn of a rate. */
  public boolean isAwaited() {
    return Messages.isPush(record) || Messages.isEndMark(record);
  }
}
