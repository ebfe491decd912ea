package dev.hrrs.distiller;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.message.MessageFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * What a protocol's format shows a script of one body. A change in place would be lost, and so is
 * an error.
 */
final class FormatView {
  private record Copy(String member, Value value, String asGiven) {}

  private final BodyView.Tools tools;
  private final Map<String, @Nullable Object> members;
  private final List<Copy> copies = new ArrayList<>(0);

  FormatView(
      BodyView.Tools tools,
      HttpRequestRecord record,
      Function<MessageFormat, Map<String, @Nullable Object>> reader) {
    this.tools = tools;
    this.members = read(MessageFormat.of(record), reader);
  }

  /** A malformed body has none, and is still there as bytes. */
  private static Map<String, @Nullable Object> read(
      @Nullable MessageFormat format,
      Function<MessageFormat, Map<String, @Nullable Object>> reader) {
    try {
      return format == null ? Map.of() : reader.apply(format);
    } catch (IllegalArgumentException malformed) {
      return Map.of();
    }
  }

  List<String> after(List<String> names) {
    return members.isEmpty()
        ? names
        : Stream.concat(names.stream(), members.keySet().stream()).toList();
  }

  boolean has(String member) {
    return members.containsKey(member)
        || (!members.isEmpty() && (member.equals("text") || member.equals("json")));
  }

  /** The member that {@code text} stands for: the first, if that is a text. */
  String resolve(String member) {
    return member.equals("text") && members.values().iterator().next() instanceof String
        ? members.keySet().iterator().next()
        : member;
  }

  @Nullable Object get(String asked) {
    String member = resolve(asked);
    Object value =
        member.equals("text")
            ? Json.value(members)
            : member.equals("json") ? members : members.get(member);
    if (value == null || value instanceof String) {
      return value;
    }
    for (Copy copy : copies) {
      if (copy.member().equals(member)) {
        return copy.value();
      }
    }
    Value copy = tools.parse().execute(Json.value(value));
    copies.add(new Copy(member, copy, tools.print().execute(copy).asString()));
    return copy;
  }

  void requireUnchanged() {
    for (Copy copy : copies) {
      if (!tools.print().execute(copy.value()).asString().equals(copy.asGiven())) {
        throw readOnly(copy.member());
      }
    }
  }

  static IllegalArgumentException readOnly(String member) {
    return new IllegalArgumentException(
        Text.quote(member) + " can only be read; --redact column:NAME replaces values");
  }
}
