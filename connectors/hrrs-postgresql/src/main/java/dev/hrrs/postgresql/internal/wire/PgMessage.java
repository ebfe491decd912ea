package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Payload;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One message, from its type byte to its end. Reading past that end is an IllegalArgumentException.
 */
public final class PgMessage {
  static final int HEAD_BYTES = 5;

  private final byte[] bytes;
  private final int from;
  private final int to;

  PgMessage(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  /** The messages of a body. One that is cut gives those that are whole. */
  public static List<PgMessage> split(Payload body) {
    byte[] bytes = body.bytes();
    List<PgMessage> messages = new ArrayList<>();
    for (int at = 0; at < bytes.length; ) {
      int length = bytes.length - at < HEAD_BYTES ? -1 : ByteBuffer.wrap(bytes).getInt(at + 1);
      if (length < 4 || length >= bytes.length - at) {
        if (!body.isComplete()) {
          break;
        }
        throw new IllegalArgumentException("the message at byte " + at + " has a wrong length");
      }
      messages.add(new PgMessage(bytes, at, at + 1 + length));
      at += 1 + length;
    }
    return messages;
  }

  public static Payload join(List<PgMessage> messages) {
    ByteBuffer all = ByteBuffer.allocate(messages.stream().mapToInt(PgMessage::size).sum());
    messages.forEach(message -> all.put(message.whole()));
    return Payload.adopt(all.array());
  }

  public static Writer of(char type) {
    return new Writer(type);
  }

  public char type() {
    return (char) (bytes[from] & 0xff);
  }

  public boolean isOneOf(String types) {
    return types.indexOf(type()) >= 0;
  }

  public int size() {
    return to - from;
  }

  public ByteBuffer whole() {
    return ByteBuffer.wrap(bytes, from, to - from);
  }

  public byte[] bytes() {
    return Arrays.copyOfRange(bytes, from, to);
  }

  public Reader read() {
    return new Reader(ByteBuffer.wrap(bytes, from + HEAD_BYTES, size() - HEAD_BYTES));
  }

  /** Takes fields off a message. Texts are {@link Octets}. */
  public static final class Reader {
    private final ByteBuffer rest;

    public Reader(ByteBuffer rest) {
      this.rest = rest;
    }

    private ByteBuffer need(int count) {
      if (count < 0 || count > rest.remaining()) {
        throw new IllegalArgumentException("a field runs past the end of its message");
      }
      return rest;
    }

    public boolean hasMore() {
      return rest.hasRemaining();
    }

    public char u8() {
      return (char) (need(1).get() & 0xff);
    }

    public int u16() {
      return need(2).getShort() & 0xffff;
    }

    public int i32() {
      return need(4).getInt();
    }

    public String octets(int count) {
      need(count);
      byte[] taken = new byte[count];
      rest.get(taken);
      return Octets.of(taken);
    }

    public String rest() {
      return octets(rest.remaining());
    }

    public String string() {
      int end = rest.position();
      while (end < rest.limit() && rest.get(end) != 0) {
        end++;
      }
      String text = octets(end - rest.position());
      u8();
      return text;
    }

    /** A count, and that many numbers of two or four bytes. */
    public List<Integer> numbers(int size) {
      List<Integer> numbers = new ArrayList<>();
      for (int left = u16(); left > 0; left--) {
        numbers.add(size == 2 ? u16() : i32());
      }
      return numbers;
    }

    /** A count, and that many values with their lengths. */
    public List<@Nullable String> values() {
      List<@Nullable String> values = new ArrayList<>();
      for (int left = u16(); left > 0; left--) {
        int length = i32();
        values.add(length == -1 ? null : octets(length));
      }
      return values;
    }
  }

  /** Puts fields into a new message. */
  public static final class Writer {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private Writer(char type) {
      u8(type).i32(0);
    }

    public Writer u8(int value) {
      out.write(value);
      return this;
    }

    public Writer u16(int value) {
      return u8(value >> 8).u8(value);
    }

    public Writer i32(int value) {
      return u16(value >> 16).u16(value);
    }

    public Writer octets(String octets) {
      out.writeBytes(octets.getBytes(ISO_8859_1));
      return this;
    }

    public Writer string(String octets) {
      if (octets.indexOf(0) >= 0) {
        throw new IllegalArgumentException("a text of the protocol cannot hold a NUL");
      }
      return octets(octets).u8(0);
    }

    public Writer numbers(int size, List<Integer> numbers) {
      u16(numbers.size());
      numbers.forEach(size == 2 ? this::u16 : this::i32);
      return this;
    }

    public Writer values(List<@Nullable String> values) {
      u16(values.size());
      for (String value : values) {
        i32(value == null ? -1 : value.length()).octets(value == null ? "" : value);
      }
      return this;
    }

    public PgMessage done() {
      byte[] all = out.toByteArray();
      ByteBuffer.wrap(all).putInt(1, all.length - 1);
      return new PgMessage(all, 0, all.length);
    }
  }
}
