package dev.hrrs.replayer.internal.send;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.HttpConnection;
import org.apache.hc.core5.http.nio.AsyncClientEndpoint;
import org.apache.hc.core5.http.nio.AsyncClientExchangeHandler;
import org.apache.hc.core5.http.nio.AsyncPushConsumer;
import org.apache.hc.core5.http.nio.HandlerFactory;
import org.apache.hc.core5.http.nio.command.RequestExecutionCommand;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.reactor.Command;
import org.apache.hc.core5.reactor.IOSession;
import org.jspecify.annotations.Nullable;

/** One open connection. There is no pool behind it, since pools keep their own connections. */
final class SessionEndpoint extends AsyncClientEndpoint {
  private final AtomicReference<@Nullable IOSession> session;

  SessionEndpoint(IOSession session) {
    this.session = new AtomicReference<>(session);
  }

  @Override
  public void execute(
      AsyncClientExchangeHandler exchange,
      @Nullable HandlerFactory<AsyncPushConsumer> pushes,
      HttpContext context) {
    IOSession open = session.get();
    if (open == null) {
      throw new IllegalStateException("the connection has been released");
    }
    open.enqueue(new RequestExecutionCommand(exchange, pushes, context), Command.Priority.NORMAL);
    if (!open.isOpen()) {
      try {
        exchange.failed(new ConnectionClosedException());
      } finally {
        exchange.releaseResources();
      }
    }
  }

  @Override
  public boolean isConnected() {
    IOSession open = session.get();
    return open != null
        && open.isOpen()
        && open.getHandler() instanceof HttpConnection connection
        && connection.isOpen();
  }

  @Override
  public void releaseAndReuse() {
    releaseAndDiscard();
  }

  @Override
  public void releaseAndDiscard() {
    IOSession open = session.getAndSet(null);
    if (open != null) {
      open.close(CloseMode.GRACEFUL);
    }
  }
}
