package dev.hrrs.net.spi.message;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.streams.spi.Messages;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Makes a record of each message that a client sends, with what came back before its next. */
public final class RawDecoder implements MessageDecoder {
  /** After this much silence, what the server sends is a push. */
  private static final long ANSWER_SILENCE_MICROS = 2_000_000;

  /**
   * A record that is written later than this would be too far out of order to be replayed at its
   * time.
   */
  private static final long LONGEST_MICROS = 30_000_000;

  private final ConnectionRecorder recorder;
  private final String scheme;
  private final Framing framing;
  private final Headers headers;
  private final Framing.@Nullable Cutter cutter;
  private @Nullable KeptBody request;

  /** Without a request, it is a push. */
  private @Nullable KeptBody response;

  private long startMicros;
  private long lastMicros;
  private boolean insideMessage;
  private boolean clientEnded;
  private boolean halfClosed;

  public RawDecoder(ConnectionRecorder recorder, String scheme, Framing framing) {
    this.recorder = recorder;
    this.scheme = scheme;
    this.framing = framing;
    headers = framing.toHeaders();
    cutter = framing.newCutter(recorder.limits().maxPayloadBytes());
  }

  /** A record still without its id, time and body. */
  public static HttpRequestRecord.Builder message(String scheme, Headers headers) {
    return HttpRequestRecord.builder().scheme(scheme).method("DATA").uri("/").headers(headers);
  }

  @Override
  public void fromClient(byte[] bytes, int from, int to, long micros) throws ProtocolException {
    for (int at = from; at < to; ) {
      if (cutter != null
          ? !insideMessage
          : response != null || isFullOrIdle(request, to - at, micros)) {
        record(true);
      }
      if (request == null) {
        request = recorder.newBody();
        startMicros = micros;
      }
      insideMessage = cutter != null;
      int end = cutter == null ? -1 : cutter.endIn(bytes, at, to);
      insideMessage &= end < 0;
      end = end < 0 ? to : end;
      request.append(ByteBuffer.wrap(bytes, at, end - at));
      lastMicros = micros;
      at = end;
    }
  }

  /** Where no framing says otherwise, a long message may as well be two. */
  private boolean isFullOrIdle(@Nullable KeptBody body, int more, long micros) {
    return body != null
        && (micros - lastMicros >= framing.idleMicros()
            || body.seen() + more > recorder.limits().maxPayloadBytes());
  }

  @Override
  public void fromServer(byte[] bytes, int from, int to, long micros) {
    if (request == null && isFullOrIdle(response, to - from, micros)) {
      record(true);
    }
    if (response == null) {
      response = recorder.newBody();
      startMicros = request == null ? micros : startMicros;
    }
    response.append(ByteBuffer.wrap(bytes, from, to - from));
    lastMicros = micros;
    halfClosed |= clientEnded && request != null;
  }

  @Override
  public void clientEnded() {
    clientEnded = true;
  }

  @Override
  public boolean tick(long micros) {
    long silence =
        request == null
            ? framing.idleMicros()
            : Math.max(framing.idleMicros(), ANSWER_SILENCE_MICROS);
    if (!insideMessage
        && !(clientEnded && request != null)
        && (micros - startMicros >= LONGEST_MICROS
            || (response != null && micros - lastMicros >= silence))) {
      record(true);
    }
    return request != null || response != null;
  }

  private void record(boolean whole) {
    KeptBody asked = request;
    KeptBody answered = response;
    request = null;
    response = null;
    if (asked == null && answered == null) {
      return;
    }
    HttpRequestRecord.Builder record =
        recorder.stamp(
            message(scheme, halfClosed ? Messages.halfClosing(headers) : headers), startMicros);
    Payload answer = answered == null ? Payload.EMPTY : release(answered, whole);
    recorder.add(
        (asked == null
                ? record.direction(Direction.PUSH).payload(answer)
                : record
                    .payload(release(asked, whole || (answered != null && !insideMessage)))
                    .response(
                        RecordedResponse.of(Messages.DONE, Headers.EMPTY, answer)
                            .withDuration(
                                Duration.of(lastMicros - startMicros, ChronoUnit.MICROS))))
            .build());
  }

  private static Payload release(KeptBody body, boolean whole) {
    Payload payload = body.release();
    return whole ? payload : payload.withState(Payload.State.CUT, payload.missingBytes());
  }

  @Override
  public void end(long micros, boolean whole) {
    record(whole);
    if (!halfClosed && !framing.equals(Framing.DATAGRAMS)) {
      recorder.addEnd(message(scheme, headers), micros);
    }
  }

  @Override
  public long footprint() {
    return (request == null ? 0 : request.soFar().remaining())
        + (response == null ? 0L : response.soFar().remaining());
  }
}
