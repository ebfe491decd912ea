package dev.hrrs.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.OversizeException;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.replayer.spi.FailureCauses;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client whose requests are answered one at a time, each when its mode has decided. It is used on
 * its loop.
 */
final class HeldConnection implements Protocol, HeldDialogue.Listener {
  private static final int MAX_PUSHES = 1000;

  /** What a mode does with such a client. */
  interface Handler {
    /**
     * It must {@link #deliver} or {@link #refuse}, now or later. A push is a request that has its
     * response.
     */
    void handle(HeldConnection client, HttpRequestRecord request);

    /** The client's own connection to the target sent this, or with null has ended. */
    default void spread(HeldConnection client, @Nullable Payload push) {}

    default void left(HeldConnection client) {}
  }

  private record Push(Payload bytes, @Nullable HttpRequestRecord record) {}

  final HeldDialogue dialogue;
  final long openedNanos = System.nanoTime();
  private final Connection client;
  private final MessageOutput output;
  private final Handler handler;
  private final long timeoutNanos;
  private final Deadline silence;
  private final Deadline expiry;
  private final Queue<Push> pushes = new ArrayDeque<>();
  private @Nullable Consumer<@Nullable RecordedResponse> running;
  private boolean busy;
  private boolean silent;
  private boolean inputEnded;
  private boolean targetGone;
  private boolean draining;
  private boolean over;

  HeldConnection(MessageClient entered, ProxyEntry.Passage passage, Handler handler) {
    client = entered.connection;
    output = entered.output;
    this.handler = handler;
    timeoutNanos = entered.origin().route().connectTimeout().toNanos();
    dialogue = passage.hold(this);
    silence =
        new Deadline(
            client.loop(),
            () -> {
              silent = true;
              proceed();
            });
    expiry = new Deadline(client.loop(), dialogue.session()::expire);
  }

  Loop loop() {
    return client.loop();
  }

  boolean isOver() {
    return over;
  }

  /**
   * Sends a request on this client's connection to the target. {@code done} gets null if no whole
   * answer came.
   */
  void run(HttpRequestRecord request, Consumer<@Nullable RecordedResponse> done) {
    long start = System.nanoTime();
    running = done;
    expiry.in(timeoutNanos);
    dialogue
        .session()
        .send(
            request,
            new MessageSession.Outcome() {
              @Override
              public void answered(RecordedResponse response, long firstByteNanos, long endNanos) {
                running = null;
                expiry.clear();
                if (!response.payload().isComplete()) {
                  output.note("answers were over --max-payload-size, and could not be held");
                }
                done.accept(
                    response.payload().isComplete()
                        ? response.withDuration(Duration.ofNanos(endNanos - start))
                        : null);
              }

              @Override
              public void failed(IOException cause) {
                running = null;
                expiry.clear();
                output.note("requests got no answer (" + FailureCauses.nameOf(cause) + ")");
                done.accept(null);
              }
            });
  }

  /**
   * The exchange as it is recorded, once it is known that the client is to get this response or
   * none.
   */
  HttpRequestRecord settle(HttpRequestRecord request, RecordedResponse response) {
    return Messages.isPush(request)
        ? request
        : request.toBuilder().response(dialogue.answered(request, response)).build();
  }

  void deliver(HttpRequestRecord settled) {
    if (!over) {
      output.store(settled);
      write(
          Messages.isPush(settled)
              ? settled.payload()
              : requireNonNull(settled.response()).payload());
    }
  }

  /** It has dealt with its request, and may take the next. */
  void resume() {
    busy = false;
    client.loop().execute(this::proceed);
  }

  void refuse(@Nullable HttpRequestRecord request, String why) {
    if (over) {
      return;
    }
    RecordedResponse refusal = dialogue.refusal(why);
    output.note("connections were closed, since " + why);
    if (request != null && !Messages.isPush(request)) {
      output.store(request.toBuilder().response(refusal).build());
    }
    write(refusal.payload());
    end();
  }

  private void write(Payload bytes) {
    client.write(bytes.asByteBuffer());
    client.flush();
  }

  private void proceed() {
    while (!busy && !over && client.isWritable()) {
      Push push = pushes.poll();
      if (push != null && push.record() == null) {
        write(push.bytes());
        continue;
      }
      HttpRequestRecord next =
          push != null
              ? push.record()
              : targetGone || draining ? dialogue.endMark() : nextRequest();
      if (next == null) {
        client.setReading(true);
        return;
      }
      if (Messages.isEndMark(next)) {
        end(next);
      } else {
        busy = true;
        handler.handle(this, next);
      }
    }
  }

  private @Nullable HttpRequestRecord nextRequest() {
    try {
      return dialogue.next(silent, inputEnded);
    } catch (ProtocolException invalid) {
      refuse(invalid);
      return null;
    }
  }

  private void refuse(ProtocolException invalid) {
    refuse(
        null,
        invalid instanceof OversizeException
            ? "a request stated a length over --max-payload-size"
            : Text.cause(invalid));
  }

  private void end() {
    if (!over) {
      end(dialogue.endMark());
    }
  }

  private void end(HttpRequestRecord mark) {
    over = true;
    silence.cancel();
    expiry.cancel();
    dialogue.session().close();
    client.closeInStages();
    output.accept(mark);
    output.flush();
    handler.left(this);
    // Other callers may be waiting for it.
    if (running != null) {
      running.accept(null);
    }
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    silent = false;
    try {
      client.setReading(!dialogue.add(bytes, from, to));
    } catch (ProtocolException invalid) {
      refuse(invalid);
    }
    proceed();
  }

  @Override
  public void onReadComplete() {
    if (dialogue.silenceNanos() > 0 && !over) {
      silence.in(dialogue.silenceNanos());
    }
  }

  @Override
  public void onWritable() {
    proceed();
  }

  @Override
  public void onInputEnd() {
    inputEnded = true;
    proceed();
  }

  @Override
  public void onDrain() {
    draining = true;
    proceed();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    end();
  }

  @Override
  public void pushed(Payload bytes, @Nullable HttpRequestRecord record) {
    if (!bytes.isComplete() || pushes.size() == MAX_PUSHES) {
      refuse(null, "the target sent more unasked than can be held");
      return;
    }
    handler.spread(this, bytes);
    pushes.add(new Push(bytes, record));
    proceed();
  }

  /** From the connection of another client, with which this one shares. Null ends it. */
  void relay(@Nullable Payload push) {
    targetGone |= push == null || pushes.size() == MAX_PUSHES;
    if (push != null && !targetGone) {
      pushes.add(new Push(push, null));
    }
    proceed();
  }

  @Override
  public void targetClosed() {
    handler.spread(this, null);
    relay(null);
  }
}
