package dev.hrrs.content.spi.protobuf;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field of a message as it is on the wire.
 *
 * @param start where its tag starts
 * @param tagEnd where its tag ends
 * @param from where its value starts, after any length
 * @param to where it ends
 */
record WireField(int number, int type, int start, int tagEnd, int from, int to) {
  static final int VARINT = 0;
  static final int DELIMITED = 2;

  /** Null if the bytes are no message. The fields of a group are listed among the others. */
  static @Nullable List<WireField> parse(byte[] message) {
    List<WireField> fields = new ArrayList<>();
    for (int start = 0, to; start < message.length; start = to) {
      int tagEnd = varintEnd(message, start);
      long tag = tagEnd < 0 ? 0 : varint(message, start);
      int type = (int) (tag & 7);
      int from = type == DELIMITED ? varintEnd(message, tagEnd) : tagEnd;
      if (tag >>> 3 == 0 || tag >>> 32 != 0 || from < 0) {
        return null;
      }
      long length =
          switch (type) {
            case VARINT -> varintEnd(message, from) - from;
            case 1 -> 8;
            case DELIMITED -> varint(message, tagEnd);
            case 3, 4 -> 0;
            case 5 -> 4;
            default -> -1;
          };
      if (length < 0 || length > message.length - from) {
        return null;
      }
      to = from + (int) length;
      fields.add(new WireField((int) (tag >>> 3), type, start, tagEnd, from, to));
    }
    return fields;
  }

  byte[] value(byte[] message) {
    return Arrays.copyOfRange(message, from, to);
  }

  private static int varintEnd(byte[] bytes, int start) {
    for (int i = start; i < bytes.length && i < start + 10; i++) {
      if (bytes[i] >= 0) {
        return i + 1;
      }
    }
    return -1;
  }

  static long varint(byte[] bytes, int start) {
    long value = 0;
    for (int i = 0; ; i++) {
      value |= (bytes[start + i] & 0x7fL) << (7 * i);
      if (bytes[start + i] >= 0) {
        return value;
      }
    }
  }

  static void writeVarint(long value, ByteArrayOutputStream out) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      out.write((int) rest | 0x80);
    }
    out.write((int) rest);
  }
}
