package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.streams.spi.FieldValues;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Takes a record's {@code fields} through redaction, each under its name. */
final class FieldRedactor {
  private final RedactionContext run;
  private final MessageRedactor values;
  private final BodyRedactor bodies;

  FieldRedactor(RedactionContext run, MessageRedactor values, BodyRedactor bodies) {
    this.run = run;
    this.values = values;
    this.bodies = bodies;
  }

  Map<String, Object> redact(Map<String, Object> fields) {
    if (fields.isEmpty() || !run.targets.reachBodies()) {
      return fields;
    }
    Map<String, Object> redacted = new LinkedHashMap<>();
    fields.forEach(
        (name, value) -> {
          List<?> items = FieldValues.items(value);
          List<Object> edited =
              items.stream().map(item -> redact(name, item)).filter(Objects::nonNull).toList();
          if (edited.size() == items.size()) {
            redacted.put(name, value instanceof List ? edited : edited.get(0));
          }
        });
    return redacted;
  }

  /** Null for bytes that cannot be looked into, and so are removed. */
  private @Nullable Object redact(String name, Object value) {
    if (value instanceof Boolean) {
      return value;
    }
    if (value instanceof Payload payload) {
      byte[] bytes = payload.bytes();
      if (BodyText.isText(bytes)
          && FieldValues.textOrBytes(bytes, 0, bytes.length) instanceof String text) {
        return Payload.of(values.edit(List.of(name), text));
      }
      String spelt = FieldValues.text(value);
      return values.edit(List.of(name), spelt).equals(spelt)
              && bodies.keeps(MessageRedactor.TYPE, OpaqueBodyException.UNKNOWN_TYPE)
          ? value
          : null;
    }
    String text = FieldValues.text(value);
    String edited = values.edit(List.of(name), text);
    return edited.equals(text)
        ? value
        : value instanceof Number && edited.matches("-?\\d+(\\.\\d+)?")
            ? FieldValues.number(new BigDecimal(edited))
            : edited;
  }

  /**
   * A telegram holds its values with no names and in any spelling, so it goes where one of them has
   * changed. Another body goes if it still shows one.
   */
  static HttpRequestRecord withoutCopies(HttpRequestRecord record, Map<String, Object> before) {
    List<String> replaced =
        before.entrySet().stream()
            .filter(field -> !field.getValue().equals(record.fields().get(field.getKey())))
            .flatMap(field -> FieldValues.items(field.getValue()).stream())
            .map(FieldValues::text)
            .toList();
    RecordedResponse response = record.response();
    return record.toBuilder()
        .payload(cleared(record.payload(), replaced))
        .response(
            response == null ? null : response.withPayload(cleared(response.payload(), replaced)))
        .build();
  }

  private static Payload cleared(Payload body, List<String> replaced) {
    String text = body.text().strip();
    boolean named = text.startsWith("{") && text.endsWith("}");
    return body.size() == 0 || (named && replaced.stream().noneMatch(text::contains))
        ? body
        : Payload.EMPTY.withState(Payload.State.REMOVED, body.size() + body.missingBytes());
  }
}
