package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.ReplyChannel;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One connection of an input. It reads while the queue has room, and stays open until its messages
 * have had their replies.
 */
abstract class Peer {
  private static final long ROOM_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  final PeerInput input;
  final Connection connection;
  private final String id;
  private final @Nullable String client;
  private volatile boolean paused;
  private boolean inputOver;
  private int awaitingReply;

  Peer(PeerInput input, Connection connection) {
    this.input = input;
    this.connection = connection;
    id = input.stamper.connection(input.connections.incrementAndGet());
    client =
        connection.remote().getPort() == 0
            ? null
            : HttpSyntax.address(connection.remote().getAddress());
    input.peers.add(this);
    connection.whenClosed(
        () -> {
          if (!paused) {
            input.peers.remove(this);
          }
        });
  }

  abstract void send(HttpRequestRecord record, Payload body);

  /** In good order. */
  abstract void close();

  /** The queue has room again. */
  void resume() {}

  /** Passes on what it holds, since the input ends. */
  abstract void stopReading();

  /** An orderly end would let a peer that is still sending believe that all had been read. */
  final void stop(boolean quiet) {
    if (!quiet) {
      connection.reset();
    }
    stopReading();
  }

  final boolean isPaused() {
    return paused;
  }

  final void submit(HttpRequestRecord.Builder message) {
    if (input.wantsReplies) {
      awaitingReply++;
      message.receipt(Receipt.of(new Reply()));
    }
    if (!input.queue.add(message.connection(id).client(client).build(), null)) {
      input.options.note("messages that came after the end", 1);
    }
  }

  final void skip(long offset, String reason, String detail) {
    input.queue.add(
        new Skip(
            input.name
                + (client == null
                    ? ""
                    : ", from "
                        + HttpSyntax.endpoint(
                            connection.remote().getAddress(), connection.remote().getPort()))
                + (offset < 0 ? "" : ", offset " + offset),
            reason,
            detail),
        null);
  }

  /** Says whether it has. */
  final boolean pauseIfFull() {
    input.activeNanos = System.nanoTime();
    if (!paused && !input.queue.hasRoom()) {
      paused = true;
      connection.setReading(false);
      awaitRoom();
    }
    return paused;
  }

  private void awaitRoom() {
    connection
        .loop()
        .after(
            ROOM_POLL_NANOS,
            () -> {
              if (!input.queue.hasRoom()) {
                awaitRoom();
                return;
              }
              input.activeNanos = System.nanoTime();
              paused = false;
              resume();
              connection.setReading(!paused);
              if (!paused && !connection.hasSocket()) {
                input.peers.remove(this);
              }
            });
  }

  final void closeWhenAnswered() {
    inputOver = true;
    if (awaitingReply == 0) {
      close();
    }
  }

  private final class Reply implements ReplyChannel {
    @Override
    public CompletableFuture<?> reply(HttpRequestRecord record, OutgoingBody bodies)
        throws RecordRejectedException {
      Payload body = bodies.of(record);
      // Its loop may have ended too, and would never say so.
      if (!connection.hasSocket()) {
        return CompletableFuture.failedFuture(new IOException("its peer has gone"));
      }
      CompletableFuture<Boolean> sent = new CompletableFuture<>();
      connection
          .loop()
          .execute(
              () -> {
                // One peer that reads nothing must not hold up the answers to the others.
                if (connection.isWritable()) {
                  send(record, body);
                  sent.complete(true);
                } else {
                  sent.completeExceptionally(
                      new IOException(
                          connection.isOpen()
                              ? "its peer does not read its answers"
                              : "its peer has gone"));
                }
              });
      return sent;
    }

    @Override
    public void acknowledge() {
      connection
          .loop()
          .execute(
              () -> {
                if (--awaitingReply == 0 && inputOver) {
                  close();
                }
              });
    }
  }
}
