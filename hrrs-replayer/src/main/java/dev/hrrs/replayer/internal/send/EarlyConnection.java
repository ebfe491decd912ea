package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.HttpVersion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Opens a connection before the first call, and sends nothing. That call meets any failure itself.
 */
final class EarlyConnection implements ClientListener {

  private static final long PATIENCE_SECONDS = 2;

  private final CompletableFuture<Boolean> carriesOne = new CompletableFuture<>();

  private final MessageHead head;

  private EarlyConnection(MessageHead head) {
    this.head = head;
  }

  /** Returns whether it is open, and carries only one request at a time. */
  static boolean open(
      Loop loop, ConnectionPool.Client connections, HttpVersion version, MessageHead first) {
    EarlyConnection early = new EarlyConnection(first);
    loop.execute(() -> connections.openNew(version, early));
    return early.carriesOne.completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
  }

  @Override
  public void onOpen(HttpStream stream) {
    stream.abort();
    carriesOne.complete(!stream.isMultiplexed());
  }

  @Override
  public void onFailure(IOException cause) {
    carriesOne.complete(false);
  }

  @Override
  public boolean hasGivenUp() {
    return false;
  }

  @Override
  public void onHead(MessageHead head, long length) {}

  @Override
  public void onBody(ByteBuffer bytes) {}

  @Override
  public void onEnd(Headers trailers) {}

  @Override
  public MessageHead head() {
    return head;
  }
}
