package dev.hrrs.http.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.http.spi.Http2Heads;
import dev.hrrs.http.spi.MessageHead;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.hc.core5.http2.hpack.HPackDecoder;
import org.apache.hc.core5.http2.hpack.HPackException;
import org.jspecify.annotations.Nullable;

/**
 * One direction of HTTP/2. Header compression has a memory, so after a hole outside a body nothing
 * more can be read.
 */
public final class Http2Side implements ExchangeDecoder.Side {
  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int PUSH_PROMISE = 5;
  private static final int CONTINUATION = 9;
  private static final int END_STREAM = 0x1;
  private static final int END_HEADERS = 0x4;
  private static final int PADDED = 0x8;
  private static final int PRIORITY = 0x20;
  private static final int PREFACE_BYTES = 24;
  private static final int MAX_STREAMS = 10_000;

  /**
   * A table that is larger than the sender's does no harm, since entries are counted from the
   * newest.
   */
  private static final int TABLE_BYTES = 64 << 10;

  private final ExchangeDecoder conversation;
  private final int side;
  private final HPackDecoder decoder = new HPackDecoder(TABLE_BYTES, ISO_8859_1);
  private final ByteBuffer frameHeader = ByteBuffer.allocate(9);
  private final ByteArrayOutputStream block = new ByteArrayOutputStream(0);
  private boolean started;
  private boolean isClient;
  private int type = -1;
  private int flags;
  private int stream;
  private int left;
  private int prefix;
  private int padding;
  private boolean awaitsPadLength;
  private int blockType;
  private int blockFlags;
  private long blockMicros;

  public Http2Side(ExchangeDecoder conversation, int side) {
    this.conversation = conversation;
    this.side = side;
  }

  static boolean startsWithSettings(byte[] bytes, int at) {
    ByteBuffer frame = ByteBuffer.wrap(bytes);
    int length = frame.getInt(at) >>> 8;
    return bytes[at + 3] == SETTINGS
        && bytes[at + 4] == 0
        && frame.getInt(at + 5) == 0
        && length % 6 == 0
        && length < 256;
  }

  @Override
  public int read(byte[] bytes, int from, int to, long micros) {
    if (!started) {
      started = true;
      isClient = bytes[from] == 'P';
      left = isClient ? PREFACE_BYTES : 0;
    }
    if (left == 0) {
      int count = Math.min(frameHeader.remaining(), to - from);
      if (!frameHeader.put(bytes, from, count).hasRemaining()) {
        beginFrame(micros);
      }
      return from + count;
    }
    int count =
        awaitsPadLength
            ? 1
            : Math.min(
                to - from,
                prefix > 0 ? Math.min(prefix, left) : left > padding ? left - padding : left);
    if (awaitsPadLength) {
      padding = bytes[from] & 0xff;
      awaitsPadLength = false;
    } else if (prefix > 0) {
      prefix -= count;
    } else if (left > padding) {
      content(bytes, from, count);
    }
    left -= count;
    if (block.size() > conversation.limits.maxHeadBytes()) {
      giveUp();
    } else if (left == 0) {
      endFrame(micros);
    }
    return from + count;
  }

  private void beginFrame(long micros) {
    left = frameHeader.getInt(0) >>> 8;
    type = frameHeader.get(3);
    flags = frameHeader.get(4);
    stream = frameHeader.getInt(5) & Integer.MAX_VALUE;
    frameHeader.clear();
    awaitsPadLength =
        (type == DATA || type == HEADERS || type == PUSH_PROMISE) && (flags & PADDED) != 0;
    padding = 0;
    prefix = type == PUSH_PROMISE ? 4 : type == HEADERS && (flags & PRIORITY) != 0 ? 5 : 0;
    if (type == HEADERS || type == PUSH_PROMISE) {
      blockType = type;
      blockFlags = flags;
      blockMicros = micros;
    }
    if (left == 0) {
      endFrame(micros);
    }
  }

  private @Nullable BodyBuffer bodyOf(@Nullable PendingExchange exchange) {
    return exchange == null ? null : isClient ? exchange.requestBody : exchange.responseBody;
  }

  private void content(byte[] bytes, int from, int count) {
    if (type == HEADERS || type == PUSH_PROMISE || type == CONTINUATION) {
      block.write(bytes, from, count);
    }
    PendingExchange exchange = type == DATA ? conversation.streams().get(stream) : null;
    BodyBuffer body = bodyOf(exchange);
    if (exchange != null && body != null) {
      int before = body.footprint();
      body.append(bytes, from, count);
      exchange.hold(body.footprint() - before);
    }
  }

  private void endFrame(long micros) {
    PendingExchange exchange = conversation.streams().get(stream);
    if (type == DATA && (flags & END_STREAM) != 0) {
      endMessage(exchange, Headers.EMPTY, micros);
    } else if (type == RST_STREAM && exchange != null) {
      abandon(exchange);
    } else if ((type == HEADERS || type == PUSH_PROMISE || type == CONTINUATION)
        && (flags & END_HEADERS) != 0) {
      try {
        List<Header> fields = decode();
        if (blockType == HEADERS) {
          exchange = headers(exchange, fields, micros);
        }
      } catch (HPackException | RuntimeException undecodable) {
        giveUp();
      }
    }
    if (exchange != null && exchange.isFinished()) {
      conversation.streams().remove(stream);
    }
  }

  private List<Header> decode() throws HPackException {
    decoder.setMaxListSize(conversation.limits.maxHeadBytes());
    ByteBuffer bytes = ByteBuffer.wrap(block.toByteArray());
    block.reset();
    return decoder.decodeHeaders(bytes).stream()
        .map(field -> new Header(field.getName(), field.getValue()))
        .toList();
  }

  private @Nullable PendingExchange headers(
      @Nullable PendingExchange known, List<Header> fields, long micros) {
    Headers all = Headers.of(fields);
    Headers plain = Http2Heads.plain(all);
    String method = all.first(":method");
    String status = all.first(":status");
    PendingExchange exchange = known;
    if (method != null && HttpSyntax.isToken(method)) {
      exchange = beginRequest(Http2Heads.request(method, all));
    } else if (status != null && !status.startsWith("1")) {
      if (exchange != null) {
        exchange.responseHead =
            new MessageHead(
                "", "", Math.max(0, Math.min(999, Integer.parseInt(status))), "HTTP/2.0", plain);
        exchange.responseBody = new BodyBuffer(conversation.limits.maxPayloadBytes());
      } else if (stream % 2 == 1) {
        conversation.listener.note(ExchangeDecoder.ORPHAN);
      }
    }
    if ((blockFlags & END_STREAM) != 0) {
      endMessage(exchange, method == null && status == null ? plain : Headers.EMPTY, micros);
    }
    return exchange;
  }

  private PendingExchange beginRequest(MessageHead head) {
    PendingExchange exchange = conversation.beginRequest(side, head, blockMicros);
    exchange.requestBody = new BodyBuffer(conversation.limits.maxPayloadBytes());
    Map<Integer, PendingExchange> streams = conversation.streams();
    PendingExchange displaced = streams.put(stream, exchange);
    displaced =
        displaced == null && streams.size() > MAX_STREAMS
            ? streams.remove(streams.keySet().iterator().next())
            : displaced;
    if (displaced != null) {
      abandon(displaced);
    }
    return exchange;
  }

  private void endMessage(@Nullable PendingExchange exchange, Headers trailers, long micros) {
    BodyBuffer body = bodyOf(exchange);
    if (exchange == null || body == null) {
      return;
    }
    if (isClient) {
      exchange.endRequest(body.toPayload(), trailers);
    } else {
      exchange.endResponse(
          requireNonNull(exchange.responseHead), body.toPayload(), trailers, micros);
    }
  }

  private static void abandon(PendingExchange exchange) {
    exchange.giveUpRequest();
    exchange.giveUpResponse();
  }

  @Override
  public void skip(long count) {
    if (type != DATA || awaitsPadLength || count > left) {
      giveUp();
      return;
    }
    BodyBuffer body = bodyOf(conversation.streams().get(stream));
    if (body != null) {
      body.lose(count);
    }
    left -= (int) count;
    if (left == 0) {
      endFrame(blockMicros);
    }
  }

  private void giveUp() {
    conversation.listener.note("HTTP/2 connections that could not be followed to their end");
    end(false);
    conversation.ignore(side);
    if (!isClient) {
      conversation.setOneSided(true);
    }
  }

  @Override
  public void end(boolean closed) {
    if (isClient) {
      List.copyOf(conversation.streams().values()).forEach(PendingExchange::giveUpRequest);
    }
  }

  @Override
  public int footprint() {
    return (8 << 10) + block.size();
  }
}
