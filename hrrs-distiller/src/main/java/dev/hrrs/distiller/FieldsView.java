package dev.hrrs.distiller;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.content.spi.json.JsonObject;
import java.io.IOException;
import java.util.Map;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/** A record's fields as a plain JavaScript object, which is made when a script asks for it. */
final class FieldsView {
  private final BodyView.Tools tools;
  private final Map<String, Object> recorded;
  private @Nullable Value object;

  /** The recorded fields as the script saw them, in doubles. */
  private Map<String, Object> shown = Map.of();

  FieldsView(BodyView.Tools tools, Map<String, Object> recorded) {
    this.tools = tools;
    this.recorded = recorded;
  }

  Value get() {
    if (object == null) {
      object = tools.parse().execute(FieldJson.text(recorded));
      shown = read(object);
    }
    return object;
  }

  void set(Value value) {
    object = value.isNull() ? tools.parse().execute("{}") : value;
  }

  /** A value that the script left alone keeps all its digits. */
  Map<String, Object> build() {
    if (object == null) {
      return recorded;
    }
    Map<String, Object> fields = read(object);
    fields.replaceAll(
        (name, value) ->
            value.equals(shown.get(name)) ? recorded.getOrDefault(name, value) : value);
    return fields;
  }

  private Map<String, Object> read(Value fields) {
    byte[] json = tools.print().execute(fields).asString().getBytes(UTF_8);
    if (json.length == 0 || json[0] != '{') {
      throw new IllegalArgumentException("fields must be an object");
    }
    try {
      return FieldJson.read(JsonObject.parse(json, 0, json.length));
    } catch (IOException tooDeep) {
      throw new IllegalArgumentException("fields cannot be read: " + Text.cause(tooDeep), tooDeep);
    }
  }
}
