package dev.hrrs.transport.internal.device;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Protocol;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A link that carries bare bytes. What the peer sends is read and dropped. */
final class StreamLink implements Link, Protocol {
  private final Connection connection;

  private StreamLink(Connection connection) {
    this.connection = connection;
  }

  static CompletableFuture<Link> dial(Consumer<Dialer.Callback> dialer) {
    CompletableFuture<Link> result = new CompletableFuture<>();
    dialer.accept(
        new Dialer.Callback() {
          @Override
          public void connected(Connection connection) {
            StreamLink link = new StreamLink(connection);
            connection.speak(link);
            result.complete(link);
          }

          @Override
          public void failed(IOException cause) {
            result.completeExceptionally(cause);
          }
        });
    return result;
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public boolean isOpen() {
    return connection.isOpen();
  }

  @Override
  public void send(Message message) {
    connection.write(message.body().asByteBuffer());
  }

  @Override
  public void close() {
    connection.closeInStages();
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {}

  /** The system would take the next message for a peer that has gone, and lose it. */
  @Override
  public void onInputEnd() {
    close();
  }

  @Override
  public void onDrain() {
    close();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {}
}
