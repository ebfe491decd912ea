package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A record's {@code fields} in a blob: each name, then a letter for its type, then its value. */
final class FieldsCodec {
  private static final String PART = "fields";

  private FieldsCodec() {}

  static void write(Map<String, Object> fields, BlobBuffer out) throws RecordRejectedException {
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      out.utf(field.getKey(), "a field's name");
      writeValue(field.getValue(), out);
    }
  }

  private static void writeValue(Object value, BlobBuffer out) {
    if (value instanceof Long number) {
      out.u8('i');
      out.i64(number);
    } else if (value instanceof Boolean truth) {
      out.u8(truth ? 't' : 'f');
    } else if (value instanceof Payload bytes) {
      out.u8('b');
      out.counted(bytes.bytes());
    } else if (value instanceof List<?> items) {
      out.u8('a');
      out.i32(items.size());
      items.forEach(item -> writeValue(item, out));
    } else {
      out.u8(value instanceof BigDecimal ? 'd' : 's');
      out.counted(value.toString().getBytes(UTF_8));
    }
  }

  static Map<String, Object> read(BlobCursor in) throws MalformedLineException {
    Map<String, Object> fields = new LinkedHashMap<>();
    while (in.remaining() > 0) {
      String name = in.utf(PART);
      int type = in.u8(PART);
      fields.put(name, type == 'a' ? readList(in) : readScalar(type, in));
    }
    return fields;
  }

  private static List<Object> readList(BlobCursor in) throws MalformedLineException {
    List<Object> items = new ArrayList<>();
    for (int left = in.i32(PART); left > 0; left--) {
      items.add(readScalar(in.u8(PART), in));
    }
    return items;
  }

  private static Object readScalar(int type, BlobCursor in) throws MalformedLineException {
    try {
      return switch (type) {
        case 'i' -> in.i64(PART);
        case 't', 'f' -> type == 't';
        case 'b' -> Payload.adopt(in.bytes(in.i32(PART), PART));
        case 's' -> in.slice(in.i32(PART), PART).text();
        case 'd' -> new BigDecimal(in.slice(in.i32(PART), PART).text());
        default -> throw new MalformedLineException("a field has the unknown type " + type);
      };
    } catch (NumberFormatException damaged) {
      throw new MalformedLineException("a field's number is damaged");
    }
  }
}
