package dev.hrrs.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Tunnel;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Streams a request to the target and its response back, each no faster than its receiver takes it.
 * Either may end first, and the exchange is recorded when both have.
 */
final class Relay implements StreamListener {

  /** How long a client may pause in an upload that only the record still wants. */
  private static final long DRAIN_SILENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

  /** A stream that is not processed takes no more than its window, which is seldom larger. */
  private static final int RESENDABLE_BYTES = 8 << 20;

  private final ClientConnection connection;
  private final IncomingRequest incoming;
  private final HttpStream client;
  private final @Nullable ShadowInstances shadows;
  private final FromTarget call;

  /** What came while there was no stream to the target. */
  private final List<ByteBuffer> unsent = new ArrayList<>(0);

  private @Nullable PassingMessage request;
  private @Nullable PassingMessage response;
  private @Nullable HttpStream target;

  /** The upload so far, where the record keeps too little of it to send it again. */
  private @Nullable KeptBody resendable;

  private long answeredNanos;
  private boolean uploadIsHeld;
  private boolean targetIsGone;
  private @Nullable HttpRequestRecord recorded;

  Relay(ClientConnection connection, IncomingRequest incoming, @Nullable ShadowInstances shadows) {
    this.connection = connection;
    this.incoming = incoming;
    this.client = incoming.stream();
    this.shadows = shadows;
    call = new FromTarget();
  }

  private PassingMessage request() {
    return requireNonNull(request);
  }

  @Override
  public void onHead(MessageHead head, long length) {
    request = new PassingMessage(head, length, connection.newKeptBody(length));
    call.open();
  }

  @Override
  public void onBody(ByteBuffer bytes) {
    request().body.append(bytes);
    if (target != null) {
      if (resendable != null) {
        resendable.append(bytes);
      }
      pass(bytes, client, target);
      uploadIsHeld = !target.isWritable();
    } else if (!targetIsGone) {
      unsent.add(copyOf(bytes));
      client.setReading(false);
    } else if (!request().body.isWhole()) {
      client.abort();
      record();
    }
  }

  private static ByteBuffer copyOf(ByteBuffer bytes) {
    return ByteBuffer.allocate(bytes.remaining()).put(bytes.duplicate()).flip();
  }

  private static void pass(ByteBuffer bytes, HttpStream from, HttpStream to) {
    to.writeBody(bytes);
    if (!to.isWritable()) {
      from.setReading(false);
      to.flush();
    }
  }

  @Override
  public void onEnd(Headers trailers) {
    request().trailers = trailers;
    if (target != null) {
      target.writeEnd(ForwardedHeads.trailers(trailers));
    }
    if (answeredNanos != 0) {
      record();
    }
  }

  @Override
  public void onReadComplete() {
    if (target != null) {
      target.flush();
    }
  }

  @Override
  public void onWritable() {
    if (target != null) {
      target.setReading(true);
    }
  }

  @Override
  public void onFailure(IOException cause) {
    if (answeredNanos == 0) {
      connection.brokeOff(cause, request().hasEnded());
    }
    call.giveUp();
    record();
  }

  private void forgetResendable() {
    if (resendable != null) {
      resendable.release();
      resendable = null;
    }
  }

  private void record() {
    if (recorded != null) {
      return;
    }
    forgetResendable();
    HttpRequestRecord record =
        connection.toRecord(
            incoming,
            request().toMessage(),
            response == null ? null : response.toMessage(),
            answeredNanos == 0 ? System.nanoTime() : answeredNanos);
    recorded = record;
    connection.record(record);
    if (shadows != null && response != null) {
      shadows.send(record);
    }
  }

  private final class FromTarget extends TargetCall {

    FromTarget() {
      super(connection, incoming);
    }

    @Override
    void send(HttpStream opened) {
      target = opened;
      writeHead(opened, request().length);
      if (opened.isMultiplexed() && connection.maxPayloadBytes() < RESENDABLE_BYTES) {
        resendable = new KeptBody(connection.bodyBudget(), RESENDABLE_BYTES, request().length);
        unsent.forEach(resendable::append);
      }
      unsent.forEach(opened::writeBody);
      unsent.clear();
      Headers trailers = request().trailers;
      if (trailers != null) {
        opened.writeEnd(ForwardedHeads.trailers(trailers));
      } else {
        client.setReading(opened.isWritable() || request().length == 0);
        opened.flush();
      }
    }

    @Override
    boolean rewind() {
      KeptBody body = resendable == null ? request().body : resendable;
      if (target != null && body.isWhole()) {
        unsent.add(copyOf(body.soFar()));
        target = null;
      }
      forgetResendable();
      return target == null;
    }

    @Override
    void onInterim(MessageHead head) {
      client.writeHead(ForwardedHeads.toClient(head, 0), 0);
    }

    @Override
    void onResponse(MessageHead head, long length) throws ProtocolException {
      if (head.status() == 101
          && (client.isMultiplexed() || !ForwardedHeads.asksForUpgrade(incoming.head()))) {
        throw new ProtocolException("it switched protocols unasked");
      }
      response = new PassingMessage(head, length, connection.newKeptBody(length));
      long outgoing = ForwardedHeads.lengthToSend(head, length);
      MessageHead passed = ForwardedHeads.toClient(head, outgoing);
      // Whether curl goes on with an upload after an error depends on this.
      boolean closes =
          !request().hasEnded() && !client.isMultiplexed() && !Http1Framing.keepsAlive(head);
      client.writeHead(closes ? ForwardedHeads.closing(passed) : passed, outgoing);
      forgetResendable();
      if (head.status() == 101) {
        record();
        tunnel(requireNonNull(target));
      }
    }

    private void tunnel(HttpStream upgraded) {
      Connection near = client.connection();
      Connection far = upgraded.connection();
      MessageTap tap =
          Messages.isWebSocketUpgrade(requireNonNull(recorded))
              ? connection.tap(recorded, near, far, shadows)
              : null;
      upgraded.upgrade(tap == null ? new Tunnel(far, near) : tap.ofServer());
      client.upgrade(tap == null ? new Tunnel(near, far) : tap.ofClient());
    }

    @Override
    public void onBody(ByteBuffer bytes) {
      requireNonNull(response).body.append(bytes);
      pass(bytes, requireNonNull(target), client);
    }

    @Override
    public void onEnd(Headers trailers) {
      requireNonNull(response).trailers = trailers;
      answeredNanos = System.nanoTime();
      // Before the last bytes go out, so that the client's next request cannot get ahead of this
      // one.
      if (request().hasEnded()) {
        record();
      }
      client.writeEnd(ForwardedHeads.trailers(trailers));
    }

    @Override
    public void onReadComplete() {
      client.flush();
    }

    @Override
    public void onWritable() {
      uploadIsHeld = false;
      client.setReading(true);
    }

    @Override
    void failed(IOException cause) {
      boolean silence = cause instanceof SocketTimeoutException && target != null;
      target = null;
      targetIsGone = true;
      unsent.clear();
      if (response != null && !response.hasEnded()) {
        response.cut = true;
        if (silence && !client.isWritable()) {
          connection.brokeOff(cause, true);
        } else if (silence) {
          connection.note("responses were cut, since the target was silent for --idle-timeout");
        } else {
          connection.note("responses were cut by the target, and so for the client");
        }
        record();
        client.abort();
        return;
      }
      if (response == null) {
        answeredNanos = System.nanoTime();
        if (request().hasEnded()) {
          record();
        }
        boolean awaitedUpload =
            silence
                && !request().hasEnded()
                && !uploadIsHeld
                && (request().body.seen() > 0 || !Http1Framing.expectsContinue(incoming.head()));
        HttpMessage page =
            awaitedUpload ? connection.uploadTimeout() : connection.gatewayError(cause);
        WholeExchange.send(
            client,
            request().hasEnded() ? page : ForwardedHeads.closing(page),
            incoming.head().method());
      }
      if (!request().hasEnded()) {
        endUpload();
      }
    }

    /** HTTP/1 can't tell a client to stop, so the rest of its upload may as well be recorded. */
    private void endUpload() {
      if (client.isMultiplexed()) {
        client.abort();
        record();
      } else {
        client.limitSilence(DRAIN_SILENCE_NANOS);
        client.setReading(true);
      }
    }
  }
}
