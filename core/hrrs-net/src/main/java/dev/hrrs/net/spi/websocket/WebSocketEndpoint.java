package dev.hrrs.net.spi.websocket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One end of a WebSocket. It answers pings and a close, and sends each message in one frame,
 * uncompressed.
 */
public final class WebSocketEndpoint implements Protocol {
  private static final Payload NORMAL_CLOSURE = Payload.of(new byte[] {3, (byte) 232});

  /** Called on the connection's loop. */
  public interface Listener {
    /** {@code method} is that of its record. */
    void onMessage(String method, Payload payload);

    void onWritable();

    /** The last call. */
    void onClosed(IOException cause);
  }

  private final Connection connection;
  private final WebSocketReader reader;
  private final Listener listener;
  private final boolean isClient;
  private long heardNanos = System.nanoTime();
  private boolean closeSent;
  private boolean over;

  /** The client's end. {@code upgrade} has the headers of the 101. */
  public WebSocketEndpoint(
      Connection connection, Headers upgrade, Supplier<KeptBody> bodies, Listener listener) {
    this(connection, upgrade, bodies, listener, true);
  }

  public WebSocketEndpoint(
      Connection connection,
      Headers upgrade,
      Supplier<KeptBody> bodies,
      Listener listener,
      boolean isClient) {
    this.isClient = isClient;
    this.connection = connection;
    this.listener = listener;
    reader = new WebSocketReader(upgrade, bodies, this::onMessage);
  }

  /**
   * A recorded upgrade's end-to-end headers, with a new key and only the extension that can be
   * read.
   */
  public static Headers upgrading(Headers headers) {
    byte[] key = new byte[16];
    ThreadLocalRandom.current().nextBytes(key);
    String offers =
        Arrays.stream(String.join(",", headers.all("Sec-WebSocket-Extensions")).split(",", -1))
            .map(String::strip)
            .filter(offer -> offer.startsWith("permessage-deflate"))
            .collect(Collectors.joining(", "));
    return (offers.isEmpty()
            ? headers.without("Sec-WebSocket-Extensions")
            : headers.with("Sec-WebSocket-Extensions", offers))
        .with("Upgrade", "websocket")
        .with("Connection", "Upgrade")
        .with("Sec-WebSocket-Version", "13")
        .with("Sec-WebSocket-Key", Base64.getEncoder().encodeToString(key));
  }

  /** Whether a 101 answers this very request (RFC 6455, section 4.1). */
  public static boolean accepts(Headers request, Headers response) {
    return proofFor(request).equals(response.first("Sec-WebSocket-Accept"));
  }

  /** The headers of a server's 101, which agree to no extension. */
  public static Headers accepting(Headers request) {
    Headers headers =
        Headers.of(
            "Upgrade",
            "websocket",
            "Connection",
            "Upgrade",
            "Sec-WebSocket-Accept",
            proofFor(request));
    // A browser that has named subprotocols leaves unless one is chosen.
    String offered = request.first("Sec-WebSocket-Protocol");
    return offered == null
        ? headers
        : headers.plus("Sec-WebSocket-Protocol", offered.split(",", 2)[0].strip());
  }

  private static String proofFor(Headers request) {
    try {
      byte[] proof =
          MessageDigest.getInstance("SHA-1")
              .digest(
                  (request.first("Sec-WebSocket-Key") + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11")
                      .getBytes(ISO_8859_1));
      return Base64.getEncoder().encodeToString(proof);
    } catch (NoSuchAlgorithmException absent) {
      throw new IllegalStateException("this Java runtime has no SHA-1", absent);
    }
  }

  /** Whether it still takes messages. */
  public boolean isOpen() {
    return !closeSent && !over;
  }

  public boolean isWritable() {
    return connection.isWritable();
  }

  public void send(String method, Payload payload) {
    write(
        method.equals("TEXT")
            ? WebSocketReader.TEXT
            : method.equals("BINARY") ? WebSocketReader.BINARY : WebSocketReader.CLOSE,
        payload);
  }

  private void write(int opcode, Payload payload) {
    if (!isOpen()) {
      return;
    }
    closeSent = opcode == WebSocketReader.CLOSE;
    int size = payload.size();
    ByteBuffer frame = ByteBuffer.allocate(14 + size).put((byte) (0x80 | opcode));
    int masked = isClient ? 0x80 : 0;
    if (size < 126) {
      frame.put((byte) (masked | size));
    } else if (size < 1 << 16) {
      frame.put((byte) (masked | 126)).putShort((short) size);
    } else {
      frame.put((byte) (masked | 127)).putLong(size);
    }
    int start = (isClient ? frame.putInt(ThreadLocalRandom.current().nextInt()) : frame).position();
    byte[] bytes = frame.put(payload.asByteBuffer()).array();
    for (int i = 0; isClient && i < size; i++) {
      bytes[start + i] ^= bytes[start - 4 + (i & 3)];
    }
    connection.write(bytes, 0, start + size);
    connection.flush();
  }

  /**
   * Pings a quiet peer, and closes once it has not answered. One that is gone without a word would
   * otherwise be waited on for ever.
   */
  public void keepAlive(Duration period) {
    connection
        .loop()
        .after(
            period.toNanos(),
            () -> {
              long silence = System.nanoTime() - heardNanos;
              if (silence > 2 * period.toNanos() && connection.channel().config().isAutoRead()) {
                end(new SocketTimeoutException("it answers no ping"));
              } else if (!over) {
                if (silence > period.toNanos() / 2) {
                  write(WebSocketReader.PING, Payload.EMPTY);
                }
                keepAlive(period);
              }
            });
  }

  public void close() {
    write(WebSocketReader.CLOSE, NORMAL_CLOSURE);
    end(new EOFException("the WebSocket has been closed"));
  }

  private void onMessage(int opcode, Payload payload) {
    if (opcode == WebSocketReader.PING) {
      // A server that pings and never reads must not fill the memory.

      if (connection.isWritable()) {
        write(WebSocketReader.PONG, payload);
      }
    } else if (opcode != WebSocketReader.PONG && !over) {
      if (opcode == WebSocketReader.CLOSE) {
        write(opcode, Payload.adopt(Arrays.copyOf(payload.bytes(), payload.size() < 2 ? 0 : 2)));
      }
      listener.onMessage(WebSocketReader.methodOf(opcode), payload);
      if (opcode == WebSocketReader.CLOSE) {
        end(new EOFException("the target closed the WebSocket"));
      }
    }
  }

  private void end(IOException cause) {
    if (!over) {
      over = true;
      connection.closeInStages();
      listener.onClosed(cause);
    }
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    heardNanos = System.nanoTime();
    try {
      reader.read(bytes, from, to);
    } catch (ProtocolException invalid) {
      end(invalid);
    }
  }

  @Override
  public void onWritable() {
    listener.onWritable();
  }

  @Override
  public void onInputEnd() {
    reader.end();
    end(new EOFException("the target closed the connection"));
  }

  @Override
  public void onDrain() {
    close();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    reader.end();
    end(cause != null ? cause : new EOFException("the connection was closed"));
  }
}
