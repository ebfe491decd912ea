package dev.hrrs.net.internal.raw;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.net.spi.message.RawDecoder;
import dev.hrrs.streams.spi.Messages;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Takes all the whole messages that a client has sent as one request, so that a pipeline costs one
 * wait and not many.
 */
final class RawDialogue implements HeldDialogue {
  private final ProxyEntry entry;
  private final RawSession session;
  private final Headers headers;
  private final Framing.@Nullable Cutter cutter;
  private final ByteArrayOutputStream unsent = new ByteArrayOutputStream(0);
  private int wholeBytes;
  private boolean unanswered;
  private boolean halfClosed;

  RawDialogue(Connection upstream, ProxyEntry entry, Listener listener) {
    this.entry = entry;
    headers = entry.framing().toHeaders();
    cutter = entry.framing().newCutter(entry.recorder().limits().maxPayloadBytes());
    session =
        new RawSession(
            entry.origin(),
            upstream.loop(),
            new MessageSession.Settings(entry.framing(), true, entry.recorder()::newBody));
    session.adopt(
        upstream,
        bytes -> listener.pushed(bytes, start().direction(Direction.PUSH).payload(bytes).build()),
        listener::targetClosed);
  }

  private HttpRequestRecord.Builder start() {
    return entry
        .recorder()
        .stamp(RawDecoder.message(RawProtocol.SCHEME, headers), ConnectionRecorder.nowMicros());
  }

  @Override
  public MessageSession session() {
    return session;
  }

  @Override
  public boolean add(byte[] bytes, int from, int to) throws ProtocolException {
    for (int at = from; cutter != null && at >= 0 && at < to; ) {
      at = cutter.endIn(bytes, at, to);
      wholeBytes = at < 0 ? wholeBytes : unsent.size() + at - from;
    }
    unsent.write(bytes, from, to - from);
    boolean full = unsent.size() >= entry.recorder().limits().maxPayloadBytes();
    if (full && cutter != null && wholeBytes == 0) {
      throw new ProtocolException("a message is over max-payload-size");
    }
    wholeBytes = full && cutter == null ? unsent.size() : wholeBytes;
    return full;
  }

  @Override
  public long silenceNanos() {
    return TimeUnit.MICROSECONDS.toNanos(entry.framing().idleMicros());
  }

  @Override
  public @Nullable HttpRequestRecord next(boolean silent, boolean inputEnded) {
    boolean full = unsent.size() >= entry.recorder().limits().maxPayloadBytes();
    int size =
        inputEnded || (silent && cutter == null) ? unsent.size() : silent || full ? wholeBytes : 0;
    // A server may answer only once its client's stream has ended.

    if (size == 0 && !(inputEnded && unanswered && !halfClosed)) {
      return inputEnded ? endMark() : null;
    }
    byte[] all = unsent.toByteArray();
    unsent.reset();
    unsent.write(all, size, all.length - size);
    wholeBytes = 0;
    halfClosed = inputEnded;
    return start()
        .headers(inputEnded ? Messages.halfClosing(headers) : headers)
        .payload(Payload.adopt(Arrays.copyOf(all, size)))
        .build();
  }

  @Override
  public RecordedResponse answered(HttpRequestRecord request, RecordedResponse response) {
    unanswered = response.payload().size() == 0;
    return response;
  }

  @Override
  public RecordedResponse refusal(String why) {
    return RecordedResponse.of(502, Headers.EMPTY, Payload.EMPTY);
  }

  @Override
  public HttpRequestRecord endMark() {
    return Messages.endMark(start());
  }

  @Override
  public Sharing sharingOf(HttpRequestRecord request) {
    return Sharing.SHARED;
  }

  @Override
  public String scope() {
    return "";
  }

  /** Any message may have left state on its connection. */
  @Override
  public boolean binds(RecordedResponse response) {
    return true;
  }

  @Override
  public @Nullable RecordedResponse adapt(HttpRequestRecord asked, HttpRequestRecord ran) {
    return ran.response();
  }

  @Override
  public void parted(Runnable done) {
    done.run();
  }
}
