package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.http.spi.MessageHead;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One direction of HTTP/1. It also notices when the stream is, or turns into, something else. */
public final class Http1Side implements ExchangeDecoder.Side {
  private static final byte[] NONE = new byte[0];
  private static final int FRAME_HEADER_BYTES = 9;

  /**
   * A stream that is seen from its start may open with a greeting such as that of SOCKS, but not
   * with more.
   */
  private static final int LONGEST_GREETING = 1024;

  private final ExchangeDecoder conversation;
  private final int side;
  private byte[] held = NONE;
  private int heldSize;
  private long startMicros;
  private long lastMicros;
  private boolean atStart = true;
  private boolean lost;
  private long mayPassOver = LONGEST_GREETING;
  private @Nullable MessageHead head;
  private @Nullable BodyReader body;
  private @Nullable PendingExchange exchange;

  public Http1Side(ExchangeDecoder conversation, int side) {
    this.conversation = conversation;
    this.side = side;
  }

  @Override
  public int read(byte[] bytes, int from, int to, long micros) {
    lastMicros = micros;
    BodyReader reading = body;
    if (reading != null) {
      int at = reading.read(bytes, from, to);
      endMessageIfOver();
      return at;
    }
    if (heldSize == 0) {
      startMicros = micros;
      return readHead(bytes, from, to, 0);
    }
    // A head that came in parts is put together, and whatever follows it goes the usual way again.
    int known = heldSize;
    hold(bytes, from, to);
    byte[] joined = held;
    int size = heldSize;
    heldSize = 0;
    int at = readHead(joined, 0, size, known);
    if (at < size) {
      held = NONE;
      conversation.data(side, joined, at, size, micros);
    }
    held = heldSize == 0 ? NONE : held;
    return to;
  }

  /** The first {@code known} bytes have been searched for the head's end before. */
  private int readHead(byte[] bytes, int from, int to, int known) {
    ProxyHeader proxy = atStart && !lost ? ProxyHeader.parse(bytes, from, to) : null;
    if (proxy != null) {
      return passOver(proxy, bytes, from, to);
    }
    if (atStart && (bytes[from] == 0 || (bytes[from] >= 0x14 && bytes[from] <= 0x17))) {
      return sniff(bytes, from, to);
    }
    atStart = false;
    if (lost) {
      return seek(bytes, from, to);
    }
    if (bytes[from] == '\r' || bytes[from] == '\n') {
      return from + 1;
    }
    int end = MessageHead.end(bytes, Math.max(from, from + known - 4), to);
    if ((end < 0 ? to : end) - from > conversation.limits.maxHeadBytes()) {
      reportBrokenHead(
          bytes,
          from,
          to,
          Skip.TOO_LARGE,
          "is over the limit of " + conversation.limits.maxHeadBytes() + " bytes (max-head-size)");
      loseTrack();
      return Math.min(to, MessageHead.indexOf(bytes, '\n', from, to) + 1);
    }
    if (end < 0 && (known > 1024 || mayBeHead(bytes, from, to))) {
      hold(bytes, from, to);
      return to;
    }
    MessageHead parsed = end < 0 ? null : MessageHead.parse(bytes, from, end);
    if (parsed == null || !conversation.admits(side, parsed.isRequest())) {
      if (mayPassOver == Long.MAX_VALUE) {
        conversation.listener.note("stretches that are not HTTP, between messages");
      }
      loseTrack();
      return parsed == null && MessageStart.find(bytes, from, to, true, true) != from
          ? from
          : from + 1;
    }
    mayPassOver = Long.MAX_VALUE;
    if (parsed.method().equals("PRI") && parsed.protocol().equals("HTTP/2.0")) {
      conversation.switchToHttp2(side);
      return from;
    }
    if (parsed.isRequest()) {
      beginRequest(parsed);
    } else {
      beginResponse(parsed);
    }
    return end;
  }

  private int passOver(ProxyHeader proxy, byte[] bytes, int from, int to) {
    if (proxy.end() < 0) {
      hold(bytes, from, to);
      return to;
    }
    conversation.listener.proxied(proxy.client());
    return proxy.end();
  }

  private int sniff(byte[] bytes, int from, int to) {
    if (to - from < FRAME_HEADER_BYTES) {
      hold(bytes, from, to);
      return to;
    }
    atStart = false;
    if (bytes[from] != 0 && bytes[from + 1] == 3 && bytes[from + 2] >= 0 && bytes[from + 2] <= 4) {
      conversation.switchToTls();
      return to;
    }
    if (Http2Side.startsWithSettings(bytes, from)) {
      conversation.switchToHttp2(side);
    }
    return from;
  }

  private static boolean mayBeHead(byte[] bytes, int from, int to) {
    int lineEnd = MessageHead.indexOf(bytes, '\n', from, to);
    if (lineEnd < to) {
      return MessageHead.parse(bytes, from, lineEnd) != null;
    }
    for (int i = from; i < to; i++) {
      if (bytes[i] >= 0 && bytes[i] < ' ' && bytes[i] != '\r') {
        return false;
      }
    }
    return true;
  }

  private int seek(byte[] bytes, int from, int to) {
    // Picked up in the middle, a body that quotes HTTP could pass for a message and swap the roles.
    boolean wary = !conversation.knowsRoles() && mayPassOver == Long.MAX_VALUE;
    if ((wary
            ? bytes[from] >= 'A' && bytes[from] <= 'Z'
            : conversation.admits(side, true) && MessageStart.isKnownRequest(bytes, from, to))
        && mayBeHead(bytes, from, to)) {
      lost = false;
      return from;
    }
    if (wary) {
      return to;
    }
    int start =
        MessageStart.find(
            bytes, from, to, conversation.admits(side, true), conversation.admits(side, false));
    int passed = (start < 0 ? MessageStart.tail(bytes, from, to) : start) - from;
    mayPassOver -= mayPassOver == Long.MAX_VALUE ? 0 : passed;
    if (mayPassOver < 0) {
      conversation.ignore(side);
      return to;
    }
    startMicros = passed > 0 ? lastMicros : startMicros;
    if (start < 0) {
      hold(bytes, from + passed, to);
      return to;
    }
    lost = false;
    return start;
  }

  private void hold(byte[] bytes, int from, int to) {
    int size = heldSize + to - from;
    byte[] target = size > held.length ? Arrays.copyOf(held, Math.max(size, 2 * heldSize)) : held;
    System.arraycopy(bytes, from, target, heldSize, to - from);
    held = target;
    heldSize = size;
  }

  private void beginRequest(MessageHead request) {
    PendingExchange begun = conversation.beginRequest(side, request, startMicros);
    conversation.await(begun);
    beginBody(
        request,
        begun,
        request.isChunked() ? BodyReader.CHUNKED : Math.max(0, request.headers().contentLength()));
  }

  private void beginResponse(MessageHead response) {
    int status = response.status();
    if (status / 100 == 1 && status != 101) {
      return;
    }
    PendingExchange answered = conversation.nextToAnswer(side);
    String method = answered == null ? "" : answered.head.method();
    if (status == 101 && "h2c".equalsIgnoreCase(response.headers().first("Upgrade"))) {
      if (answered != null) {
        conversation.streams().put(1, answered);
      }
      conversation.switchToHttp2(side);
      return;
    }
    if (answered != null && status >= 300 && answered.head.headers().first("Expect") != null) {
      conversation.refuseBody(1 - side);
    }
    boolean tunnel = method.equals("CONNECT") && status / 100 == 2;
    long length = response.headers().contentLength();
    beginBody(
        response,
        answered,
        tunnel || status == 101 || status == 204 || status == 304 || method.equals("HEAD")
            ? 0
            : response.isChunked()
                ? BodyReader.CHUNKED
                : length >= 0 ? length : BodyReader.UNTIL_CLOSE);
    if (tunnel) {
      conversation.startTunnel();
    } else if (status == 101) {
      conversation.upgrade();
    }
  }

  private void beginBody(MessageHead begun, @Nullable PendingExchange owner, long length) {
    head = begun;
    exchange = owner;
    if (length == 0) {
      endMessage(Payload.EMPTY, Headers.EMPTY);
    } else {
      body = new BodyReader(length, owner == null ? 0 : conversation.limits.maxPayloadBytes());
    }
  }

  private void endMessageIfOver() {
    BodyReader reading = body;
    if (reading != null && reading.isOver()) {
      endMessage(reading.payload(), reading.trailers());
      if (reading.isBroken()) {
        loseTrack();
      }
    }
  }

  private void endMessage(Payload payload, Headers trailers) {
    if (exchange != null && head != null) {
      if (head.isRequest()) {
        exchange.endRequest(payload, trailers);
      } else {
        exchange.endResponse(head, payload, trailers, lastMicros);
      }
    }
    head = null;
    body = null;
    exchange = null;
  }

  public void dropUnsentBody() {
    if (body != null && head != null && body.footprint() == 0) {
      endMessage(
          Payload.EMPTY.withState(
              Payload.State.UNREAD, Math.max(0, head.headers().contentLength())),
          Headers.EMPTY);
      lost = true;
    }
  }

  private void loseTrack() {
    lost = true;
    conversation.lostTrack(side);
  }

  @Override
  public void skip(long count) {
    mayPassOver = Long.MAX_VALUE;
    if (body != null) {
      body.skip(count);
      endMessageIfOver();
      return;
    }
    dropHeld();
    atStart &= count == 0;
    lost = true;
    if (count > 0) {
      conversation.lostTrack(side);
    }
  }

  @Override
  public void end(boolean closed) {
    if (body != null) {
      // Nothing follows, so a body that is cut here puts no later message in doubt.
      body.end(closed);
      endMessage(body.payload(), body.trailers());
    }
    dropHeld();
  }

  private void dropHeld() {
    if (!lost && heldSize > 0) {
      reportBrokenHead(held, 0, heldSize, "incomplete", "was not all captured");
    }
    held = NONE;
    heldSize = 0;
  }

  private void reportBrokenHead(byte[] bytes, int from, int to, String reason, String problem) {
    String start = new String(bytes, from, Math.min(to - from, 80), ISO_8859_1);
    if (conversation.admits(side, true) && start.matches("(?s)[A-Z-]{3,24} (/|\\*|http).*")) {
      conversation.markRecognized();
      conversation.listener.lost(
          reason,
          "the head of "
              + Text.quote(start.replaceFirst("(?s)([?\r\n]| HTTP/).*", ""))
              + " "
              + problem);
    }
  }

  @Override
  public int footprint() {
    return held.length + (body == null ? 0 : body.footprint());
  }
}
