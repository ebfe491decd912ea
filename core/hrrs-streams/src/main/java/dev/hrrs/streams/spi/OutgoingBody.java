package dev.hrrs.streams.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that a socket or a topic gets for a record: its body, or what {@code --send-fields}
 * joins.
 */
public final class OutgoingBody {
  private final List<String> fields;
  private final @Nullable TelegramLayout layout;

  public OutgoingBody(Map<String, String> settings) {
    String named = settings.get("send-fields");
    fields = named == null ? List.of() : FieldValues.names("send-fields", named);
    layout = named == null ? null : TelegramLayout.of(settings);
  }

  public boolean joinsFields() {
    return !fields.isEmpty();
  }

  /** Whether it only tells of a connection's end, so that nothing is sent for it. */
  public static boolean isNoMessage(HttpRequestRecord record) {
    return Messages.isEndMark(record)
        || (record.kind() == RecordKind.WEBSOCKET && record.method().equals("CLOSE"));
  }

  public Payload of(HttpRequestRecord record) throws RecordRejectedException {
    if (joinsFields()) {
      return joined(record);
    }
    if (record.kind() == RecordKind.POSTGRESQL) {
      throw new RecordRejectedException(
          "it is a PostgreSQL message; replay sends those, to a postgresql:// target");
    }
    if (!record.payload().isComplete()) {
      throw new RecordRejectedException(
          "its body was cut or removed, and a part would pass for the whole");
    }
    return record.payload();
  }

  private Payload joined(HttpRequestRecord record) throws RecordRejectedException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (String name : fields) {
      Object value = record.fields().get(name);
      if (value == null) {
        throw new RecordRejectedException(
            "it has no field " + Text.quote(name) + " for --send-fields");
      }
      for (Object item : FieldValues.items(value)) {
        body.writeBytes(bytesOf(name, item));
      }
    }
    return Payload.adopt(body.toByteArray());
  }

  private byte[] bytesOf(String name, Object value) throws RecordRejectedException {
    if (value instanceof Payload bytes) {
      if (!bytes.isComplete()) {
        throw new RecordRejectedException("its field " + Text.quote(name) + " was removed");
      }
      return bytes.bytes();
    }
    try {
      byte[] binary =
          layout != null && value instanceof Number
              ? layout.encodeInteger(name, new BigDecimal(value.toString()))
              : null;
      return binary != null ? binary : FieldValues.text(value).getBytes(UTF_8);
    } catch (IllegalArgumentException outOfRange) {
      throw new RecordRejectedException(Text.cause(outOfRange));
    }
  }
}
