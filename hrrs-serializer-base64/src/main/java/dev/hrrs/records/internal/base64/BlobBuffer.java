package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.RecordRejectedException;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A reusable buffer for the parts of a blob other than its bodies. */
final class BlobBuffer {
  private static final int MAX_UTF_BYTES = 65_535;

  private ByteBuffer bytes = ByteBuffer.allocate(4096);
  private int fieldStart;

  void clear() {
    bytes.clear();
  }

  int size() {
    return bytes.position();
  }

  ByteBuffer range(int from, int to) {
    return bytes.slice(from, to - from);
  }

  void u8(int value) {
    room(1).put((byte) value);
  }

  void u16(int value) {
    room(2).putChar((char) value);
  }

  void i32(int value) {
    room(4).putInt(value);
  }

  void i64(long value) {
    room(8).putLong(value);
  }

  /** A string as {@link java.io.DataOutput#writeUTF} writes it. */
  void utf(String text, String what) throws RecordRejectedException {
    if (text.length() <= MAX_UTF_BYTES && putAscii(text)) {
      return;
    }
    ByteArrayOutputStream modified = new ByteArrayOutputStream();
    try {
      new DataOutputStream(modified).writeUTF(text);
    } catch (IOException tooLong) {
      throw new RecordRejectedException(what + " is over the format's limit of 65,535 bytes");
    }
    room(modified.size()).put(modified.toByteArray());
  }

  /** Nearly all text is ASCII without NUL, the only text that takes one byte for each char. */
  private boolean putAscii(String text) {
    int length = text.length();
    byte[] target = room(2 + length).array();
    int start = size() + 2;
    int offset = bytes.arrayOffset() + start;
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      if (c == 0 || c > 0x7f) {
        return false;
      }
      target[offset + i] = (byte) c;
    }
    bytes.putChar((char) length).position(start + length);
    return true;
  }

  void headers(Headers headers) throws RecordRejectedException {
    i32(headers.size());
    for (int i = 0; i < headers.size(); i++) {
      utf(headers.get(i).name(), "a header name");
      utf(headers.get(i).value(), "a header value");
    }
  }

  void beginField(int tag) {
    u8(tag);
    i32(0);
    fieldStart = size();
  }

  void endField() {
    bytes.putInt(fieldStart - 4, size() - fieldStart);
  }

  void textField(int tag, @Nullable String text) {
    if (text != null) {
      byte[] utf8 = text.getBytes(UTF_8);
      room(5 + utf8.length).put((byte) tag).putInt(utf8.length).put(utf8);
    }
  }

  /** The bytes after their count. */
  void counted(byte[] value) {
    room(4 + value.length).putInt(value.length).put(value);
  }

  private ByteBuffer room(int needed) {
    if (bytes.remaining() < needed) {
      bytes =
          ByteBuffer.allocate(Math.max(2 * bytes.capacity(), size() + needed)).put(bytes.flip());
    }
    return bytes;
  }
}
