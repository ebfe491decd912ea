package dev.hrrs.proxy;

import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.ClientListener;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.StaleConnectionException;
import dev.hrrs.net.spi.http.UnprocessedException;
import java.io.IOException;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** A client's request on its way to the target. It goes again where that is known to be safe. */
abstract class TargetCall implements ClientListener {

  private static final int MAX_INTERIMS = 100;

  private final ClientConnection from;
  private final IncomingRequest asked;
  private @Nullable HttpStream stream;
  private int refusals;
  private long interims;
  private boolean givenUp;
  private boolean needsNewConnection;

  TargetCall(ClientConnection from, IncomingRequest asked) {
    this.from = from;
    this.asked = asked;
  }

  /** Writes the request, from its start. */
  abstract void send(HttpStream opened);

  /** Gets ready to send the request again, or returns false if it no longer has all of it. */
  abstract boolean rewind();

  abstract void onInterim(MessageHead head);

  abstract void onResponse(MessageHead head, long length) throws ProtocolException;

  /** The last call. It may follow the response's end, while the upload was going on. */
  abstract void failed(IOException cause);

  static boolean isRepeatable(MessageHead request) {
    return (request.method().equals("GET") || request.method().equals("HEAD"))
        && request.headers().contentLength() <= 0
        && !request.isChunked();
  }

  final void open() {
    if (!givenUp) {
      from.openTarget(asked, this, needsNewConnection);
    }
  }

  final void giveUp() {
    givenUp = true;
    if (stream != null) {
      stream.abort();
    }
  }

  final void writeHead(HttpStream opened, long length) {
    long outgoing = ForwardedHeads.lengthToSend(asked.head(), length);
    opened.writeHead(from.forTarget(asked.head(), outgoing, opened.isMultiplexed()), outgoing);
  }

  @Override
  public final boolean hasGivenUp() {
    return givenUp;
  }

  @Override
  public final void onOpen(HttpStream opened) {
    stream = opened;
    opened.limitSilence(from.silenceNanos());
    send(opened);
  }

  @Override
  public final void onHead(MessageHead head, long length) {
    try {
      if (head.status() < 200 && head.status() != 101) {
        // No window holds these back, so for a client that doesn't read they would pile up.
        if (++interims <= MAX_INTERIMS) {
          onInterim(head);
        }
        return;
      }
      if (length != 0 && Http1Framing.hasTwoReadings(head)) {
        throw Http1Framing.ambiguous();
      }
      onResponse(head, length);
    } catch (ProtocolException invalid) {
      giveUp();
      failed(invalid);
    }
  }

  @Override
  public final void onFailure(IOException cause) {
    if (givenUp) {
      return;
    }
    long wait = -1;
    if (cause instanceof UnprocessedException unprocessed) {
      refusals += unprocessed.isRefusal() ? 1 : 0;
      wait = UnprocessedException.backOffNanos(refusals);
    } else if (cause instanceof StaleConnectionException
        && isRepeatable(asked.head())
        && !needsNewConnection) {
      // Once only, since the request itself may be what makes the target hang up.
      needsNewConnection = true;
      wait = 0;
    }
    if (wait >= 0 && rewind()) {
      stream = null;
      from.loop().after(wait, this::open);
    } else {
      givenUp = true;
      failed(cause);
    }
  }

  @Override
  public final MessageHead head() {
    return asked.head();
  }
}
