package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Ties the records of a connection to each other, and to what they need of the rest of the
 * recording.
 */
final class ConnectionPlanner {
  private final DependencyPlanner requests;
  private final SessionPlacement places;
  private final CommitOrder commits = new CommitOrder();
  private final boolean correlate;
  private final @Nullable MessageProtocol protocol;
  private final boolean compared;

  ConnectionPlanner(
      DependencyPlanner requests,
      boolean correlate,
      @Nullable MessageProtocol protocol,
      boolean compared) {
    this.requests = requests;
    this.places = requests.places();
    this.correlate = correlate;
    this.protocol = protocol;
    this.compared = compared;
  }

  RecordDependencies link(ConnectionStep step) throws IOException {
    HttpRequestRecord record = step.record();
    RecordedConnection connection = step.connection();
    boolean onSocket = record.kind() == RecordKind.HTTP || record.kind() == RecordKind.WEBSOCKET;
    RecordDependencies links;
    if (onSocket && !step.isAwaited()) {
      links = requests.link(record, connection);
    } else {
      connection.place =
          onSocket || connection.lastStep != null ? connection.place : places.of(record);
      links = new RecordDependencies(places.target(connection.place));
      links.step = new StepCompletion(record);
      links.session = connection.session;
      if (correlate && protocol != null) {
        // In a comparison every target must see the same data, so writes wait for reads too.

        commits.append(
            record,
            !step.isAwaited() && (compared || protocol.mayWrite(record)),
            connection,
            links.step,
            links.before);
        connection.mayHoldLock |= protocol.mayKeepLock(record);
      } else if (correlate && Messages.isPush(record)) {
        requests.linkPush(record, connection, links);
      }
    }
    if (connection.lastStep != null) {
      links.before.add(connection.lastStep);
    }
    // A WebSocket's messages wait only for the pushes that they take a value from.

    connection.lastStep = onSocket && Messages.isPush(record) ? connection.lastStep : links.step;
    return links;
  }

  void startNextPass() {
    commits.startNextPass();
  }
}
