package dev.hrrs.content.spi.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What JSON Lines and HAR spell alike. */
public final class JsonFields {
  private JsonFields() {}

  public static void optional(String name, @Nullable String value, JsonGenerator json)
      throws IOException {
    if (value != null) {
      json.writeStringField(name, value);
    }
  }

  /** Null unless the bytes are valid UTF-8. */
  public static @Nullable String utf8(byte[] bytes) {
    return isUtf8(bytes) ? new String(bytes, UTF_8) : null;
  }

  public static boolean isUtf8(byte[] bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer scratch = CharBuffer.allocate(256);
    CoderResult result;
    do {
      result = decoder.decode(in, scratch.clear(), true);
    } while (result.isOverflow());
    return !result.isError();
  }

  public static @Nullable String state(Payload payload) {
    return payload.isComplete() ? null : payload.state().name().toLowerCase(Locale.ROOT);
  }

  public static Payload withState(Payload payload, @Nullable String state, long missing) {
    if (state != null && !state.matches("cut|unread|removed")) {
      throw new IllegalArgumentException(Text.quote(state) + " is not cut, unread or removed");
    }
    return payload.withState(
        state != null
            ? Payload.State.valueOf(state.toUpperCase(Locale.ROOT))
            : missing > 0 ? Payload.State.CUT : Payload.State.COMPLETE,
        missing);
  }

  public static int status(JsonObject response) {
    return (int) Math.max(-1, Math.min(1000, response.number("status")));
  }
}
