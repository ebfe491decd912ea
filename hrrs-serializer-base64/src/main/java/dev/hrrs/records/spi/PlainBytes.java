package dev.hrrs.records.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.internal.Compression;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file as it was meant: not compressed, and if text, UTF-8 with no byte-order mark.
 */
public final class PlainBytes extends BlockInputStream {
  private static final int HEAD_BYTES = 4096;

  /** More layers than this come from a file made to inflate for ever, not from a slip. */
  private static final int MAX_LAYERS = 3;

  private final InputStream in;
  private byte[] head = new byte[0];
  private int served;
  private @Nullable ZipException damageAfterHead;

  private PlainBytes(InputStream in) {
    this.in = in;
  }

  public static PlainBytes of(InputStream raw) throws IOException {
    PlainBytes bytes = new PlainBytes(raw);
    for (int layer = 0; layer < MAX_LAYERS && isCompressed(bytes.peek()); layer++) {
      bytes = new PlainBytes(Compression.startingAt(bytes.head, 0).decompress(bytes));
    }
    Charset wide = wideCharset(bytes.peek());
    if (wide != null) {
      bytes = new PlainBytes(new Transcoder(new InputStreamReader(bytes, wide)));
    }
    byte[] start = bytes.peek();
    bytes.served = Text.byteOrderMarkLength(start, 0, start.length);
    return bytes;
  }

  /** The first bytes, which are still to be read. A live pipe is waited on for one line at most. */
  public byte[] head() {
    return Arrays.copyOfRange(head, served, head.length);
  }

  private byte[] peek() throws IOException {
    boolean more = true;
    while (more && !isEnough(head)) {
      more = extendHead(HEAD_BYTES);
    }
    return head;
  }

  /** Adds to the head what one read gives. False at the end, or once it has this many bytes. */
  public boolean extendHead(int limit) throws IOException {
    if (damageAfterHead != null || head.length >= limit) {
      return false;
    }
    byte[] chunk = new byte[Math.max(HEAD_BYTES, head.length)];
    try {
      int count = in.read(chunk);
      if (count >= 0) {
        head = ByteBuffer.allocate(head.length + count).put(head).put(chunk, 0, count).array();
      }
      return count >= 0;
    } catch (ZipException damage) {
      damageAfterHead = damage;
      return false;
    }
  }

  private static boolean isCompressed(byte[] head) {
    return Compression.startingAt(head, 0) != Compression.NONE;
  }

  private static boolean isEnough(byte[] head) {
    return head.length >= HEAD_BYTES
        || isCompressed(head)
        || new String(head, ISO_8859_1).indexOf('\n', 8) >= 0;
  }

  /** Tells UTF-16 and UTF-32 by their mark, or else by the zeros around ASCII text. */
  private static @Nullable Charset wideCharset(byte[] head) {
    String start = new String(head, 0, Math.min(head.length, 8), ISO_8859_1);
    if (start.matches("(?s)\u00ff\u00fe\0\0.*|\0\0\u00fe\u00ff.*")) {
      return Charset.forName("UTF-32");
    }
    if (start.matches("(?s)\u00ff\u00fe.*|([\t-~]\0){4}")) {
      return UTF_16LE;
    }
    return start.matches("(?s)\u00fe\u00ff.*|(\0[\t-~]){4}") ? UTF_16BE : null;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (served < head.length) {
      int count = Math.min(length, head.length - served);
      System.arraycopy(head, served, target, offset, count);
      served += count;
      return count;
    }
    ZipException damage = damageAfterHead;
    if (damage != null) {
      damageAfterHead = null;
      throw damage;
    }
    return in.read(target, offset, length);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private static final class Transcoder extends BlockInputStream {
    private final Reader text;
    private final CharsetEncoder encoder =
        UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE);
    private final CharBuffer chars = CharBuffer.allocate(4096);
    private final ByteBuffer utf8 = ByteBuffer.allocate(3 * 4096).limit(0);

    Transcoder(Reader text) {
      this.text = text;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      while (!utf8.hasRemaining()) {
        if (text.read(chars) < 0) {
          return -1;
        }
        encoder.encode(chars.flip(), utf8.clear(), false);
        chars.compact();
        utf8.flip();
      }
      int count = Math.min(length, utf8.remaining());
      utf8.get(target, offset, count);
      return count;
    }

    @Override
    public void close() throws IOException {
      text.close();
    }
  }
}
