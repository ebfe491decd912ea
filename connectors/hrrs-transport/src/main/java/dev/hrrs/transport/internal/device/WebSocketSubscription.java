package dev.hrrs.transport.internal.device;

import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.streams.spi.Backoff;
import dev.hrrs.streams.spi.RecordQueue;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the messages of a server. Once it has been connected, it connects again by itself. */
final class WebSocketSubscription {
  private static final Logger LOG = LoggerFactory.getLogger(WebSocketSubscription.class);

  private final WebAddress server;
  private final String scheme;
  private final PeerInput input;
  private final LoopCalls calls = new LoopCalls();
  private final Backoff backoff = Backoff.brief();
  private long openedNanos;

  WebSocketSubscription(WebAddress server, String scheme, ReadOptions options) {
    this.server = server;
    this.scheme = scheme;
    input = new PeerInput(server.name(), options);
  }

  RecordQueue start() throws IOException {
    try {
      calls.call(Duration.ofSeconds(30), this::connect);
    } catch (IOException failure) {
      calls.close();
      throw new IOException(server.name() + ": " + Text.cause(failure), failure);
    }
    return input.queue.closing(calls);
  }

  private CompletableFuture<Boolean> connect() {
    return WebSocketLink.upgrade(
        server,
        calls.loop,
        (connection, agreed) -> {
          openedNanos = System.nanoTime();
          return new WebSocketPeer(
                  input,
                  connection,
                  scheme,
                  HttpSyntax.path(server.target()),
                  agreed,
                  true,
                  this::lost)
              .socket;
        });
  }

  private boolean isWanted() {
    return !input.options.isStopping() && !input.queue.hasEnded();
  }

  private void lost(IOException cause) {
    if (isWanted()) {
      LOG.warn("{}: {}; connecting again", server.name(), Text.printable(Text.cause(cause)));
      input.options.note("times that the connection was lost, with whatever was sent meanwhile", 1);
      if (System.nanoTime() - openedNanos > TimeUnit.SECONDS.toNanos(5)) {
        backoff.reset();
      }
      reconnect();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failure leads to the next try.
  private void reconnect() {
    calls.loop.after(
        backoff.next().toNanos(),
        () -> {
          if (isWanted()) {
            connect()
                .whenComplete(
                    (opened, failure) -> {
                      if (failure != null) {
                        reconnect();
                      }
                    });
          }
        });
  }
}
