package dev.hrrs.proxy;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.replayer.spi.FailureCauses;
import java.io.IOException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A client of another protocol than HTTP, while its protocol lets it in. */
final class MessageClient implements ProxyEntry {
  final Connection connection;
  final MessageOutput output;
  private final ClientConnection.Shared shared;
  private final Origin origin;
  private final ConnectionRecorder recorder;

  MessageClient(Connection connection, ClientConnection.Shared shared, Origin origin) {
    this.connection = connection;
    this.shared = shared;
    this.origin = origin;
    output = new MessageOutput(shared, connection.loop(), shared.mode().shadows());
    String name = ClientConnection.newName();
    recorder = output.newRecorder(name, name, HttpSyntax.address(connection.remote().getAddress()));
  }

  @Override
  public Origin origin() {
    return origin;
  }

  @Override
  public @Nullable SSLContext serverTls() {
    return shared.settings().serverTls();
  }

  @Override
  public Framing framing() {
    return shared.settings().framing();
  }

  @Override
  public ConnectionRecorder recorder() {
    return recorder;
  }

  @Override
  public boolean checksPassword() {
    return shared.mode() instanceof MergingMode;
  }

  @Override
  public void unreachable(IOException cause) {
    output.note(
        "clients got no connection to "
            + shared.target()
            + " ("
            + FailureCauses.nameOf(cause)
            + ")");
  }

  @Override
  public void entered(Passage passage) {
    shared.mode().serve(this, passage);
  }
}
