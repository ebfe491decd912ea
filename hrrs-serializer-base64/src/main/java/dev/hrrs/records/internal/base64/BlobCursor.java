package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Skip;
import dev.hrrs.streams.spi.RecentHeaders;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads the values of a blob, checking each length against what is really there. */
final class BlobCursor {
  private static final RecentHeaders RECENT = new RecentHeaders();

  private final byte[] bytes;
  private final ByteBuffer blob;

  BlobCursor(byte[] bytes, int offset, int length) {
    this.bytes = bytes;
    this.blob = ByteBuffer.wrap(bytes, offset, length);
  }

  int position() {
    return blob.position();
  }

  int remaining() {
    return blob.remaining();
  }

  /** The i32 that starts {@code offset} bytes ahead, or -1 if the blob ends before it does. */
  int peekInt(long offset) {
    return offset < 0 || offset + 4 > remaining() ? -1 : blob.getInt(position() + (int) offset);
  }

  int u8(String what) throws MalformedLineException {
    need(1, what);
    return Byte.toUnsignedInt(blob.get());
  }

  int u16(String what) throws MalformedLineException {
    need(2, what);
    return blob.getChar();
  }

  int i32(String what) throws MalformedLineException {
    need(4, what);
    return blob.getInt();
  }

  long i64(String what) throws MalformedLineException {
    need(8, what);
    return blob.getLong();
  }

  byte[] bytes(int length, String what) throws MalformedLineException {
    int from = advance(length, what);
    return Arrays.copyOfRange(bytes, from, from + length);
  }

  BlobCursor slice(int length, String what) throws MalformedLineException {
    return new BlobCursor(bytes, advance(length, what), length);
  }

  /** All that remains, as UTF-8. */
  String text() {
    return new String(bytes, position(), remaining(), UTF_8);
  }

  /** A string as {@link java.io.DataOutput#writeUTF} writes it. */
  String utf(String what) throws MalformedLineException {
    int length = u16(what);
    int from = advance(length, what);
    // Nearly all text is ASCII, which the JDK decodes fastest; anything else leaves U+FFFD.
    String ascii = new String(bytes, from, length, US_ASCII);
    if (ascii.indexOf('\ufffd') < 0) {
      return ascii;
    }
    try {
      return new DataInputStream(new ByteArrayInputStream(bytes, from - 2, length + 2)).readUTF();
    } catch (IOException malformed) {
      throw new MalformedLineException("the " + what + " is not valid UTF-8");
    }
  }

  /** A header list, in a message head that started at {@code headStart} and has a limit. */
  Headers headers(int headStart, int maxHeadBytes) throws MalformedLineException {
    int count = i32("header count");
    if (count < 0) {
      throw new MalformedLineException("the header count is " + count);
    }
    List<Header> headers = new ArrayList<>(Math.min(count, 64));
    while (position() - headStart <= maxHeadBytes) {
      if (headers.size() == count) {
        return Headers.of(headers);
      }
      headers.add(header());
    }
    throw new MalformedLineException(
        Skip.TOO_LARGE,
        "the message head is over the limit of " + maxHeadBytes + " bytes (max-head-size)");
  }

  private Header header() throws MalformedLineException {
    int from = position();
    advance(u16("header name"), "header name");
    advance(u16("header value"), "header value");
    int to = position();
    int hash = RecentHeaders.hash(bytes, from, to);
    Header known = RECENT.find(hash, bytes, from, to);
    if (known != null) {
      return known;
    }
    blob.position(from);
    return RECENT.offer(hash, bytes, from, to, new Header(utf("header name"), utf("header value")));
  }

  private int advance(int length, String what) throws MalformedLineException {
    need(length, what);
    int from = position();
    blob.position(from + length);
    return from;
  }

  private void need(int length, String what) throws MalformedLineException {
    if (length < 0) {
      throw new MalformedLineException("the " + what + " length is " + length);
    }
    if (length > remaining()) {
      throw new MalformedLineException(
          "the record is cut short (" + remaining() + " of " + length + " " + what + " bytes)");
    }
  }
}
