package dev.hrrs.kafka.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.interop.spi.GorJson;
import dev.hrrs.records.spi.Base64Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The values of the messages that a record becomes. */
@FunctionalInterface
interface MessageEncoding {
  List<byte[]> of(HttpRequestRecord record) throws IOException;

  static MessageEncoding named(String format) {
    if (format.equals("base64")) {
      Base64Line lines = new Base64Line();
      return record -> List.of(lines.encode(record));
    }
    if (!format.matches("gor(-json)?")) {
      throw new IllegalArgumentException(
          "a topic's format is base64, gor or gor-json, and not " + Text.quote(format));
    }
    boolean raw = format.equals("gor");
    return record -> {
      List<byte[]> values = new ArrayList<>();
      for (GorMessage message : GorMessages.of(record, raw)) {
        values.add(raw ? message.toBytes() : GorJson.toBytes(message));
      }
      return values;
    };
  }
}
