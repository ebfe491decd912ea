package dev.hrrs.content.spi.protobuf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The names of the fields in a descriptor set, and the types that each method takes and returns.
 */
public final class ProtobufSchema {
  private static final Pattern TYPE_PARAMETER =
      Pattern.compile("(?i);\\s*(?:proto|message-?type)=\"?\\.?([\\w.]+)");
  private static final Pattern METHOD = Pattern.compile("([\\w.]+)/(\\w+)$");

  /** {@code type} is a {@code FieldDescriptorProto.Type}. */
  record Field(String name, int type, String typeName) {
    boolean isMessage() {
      return type == 11;
    }

    boolean isStringOrBytes() {
      return type == 9 || type == 12;
    }

    /** An int32, int64, uint32 or uint64. */
    boolean isPlainInteger() {
      return type == 3 || type == 4 || type == 5 || type == 13;
    }
  }

  private final Map<String, Map<Integer, Field>> messages = new HashMap<>();
  private final Map<String, List<String>> methods = new HashMap<>();

  /**
   * Adds what {@code protoc --descriptor_set_out} wrote. The numbers are those of descriptor.proto.
   */
  public void add(byte[] descriptorSet) {
    List<byte[]> files = all(descriptorSet, 1);
    if (files.isEmpty()) {
      throw notADescriptorSet();
    }
    for (byte[] file : files) {
      String prefix = text(file, 2).isEmpty() ? "" : text(file, 2) + ".";
      all(file, 4).forEach(message -> addMessage(prefix, message));
      for (byte[] service : all(file, 6)) {
        for (byte[] method : all(service, 2)) {
          methods.put(
              prefix + text(service, 1) + "." + text(method, 1),
              List.of(typeName(method, 2), typeName(method, 3)));
        }
      }
    }
  }

  private void addMessage(String prefix, byte[] message) {
    String name = prefix + text(message, 1);
    Map<Integer, Field> fields = new HashMap<>();
    for (byte[] field : all(message, 2)) {
      fields.put(number(field, 3), new Field(text(field, 1), number(field, 5), typeName(field, 6)));
    }
    messages.put(name, fields);
    all(message, 3).forEach(nested -> addMessage(name + ".", nested));
  }

  private static List<byte[]> all(byte[] message, int number) {
    List<WireField> fields = WireField.parse(message);
    if (fields == null) {
      throw notADescriptorSet();
    }
    return fields.stream()
        .filter(field -> field.number() == number)
        .map(field -> field.value(message))
        .toList();
  }

  private static String text(byte[] message, int number) {
    return all(message, number).stream()
        .map(bytes -> new String(bytes, UTF_8))
        .findFirst()
        .orElse("");
  }

  private static String typeName(byte[] message, int number) {
    return text(message, number).replaceFirst("^\\.", "");
  }

  private static int number(byte[] message, int number) {
    return all(message, number).stream()
        .filter(bytes -> bytes.length > 0 && bytes[bytes.length - 1] >= 0)
        .map(bytes -> (int) WireField.varint(bytes, 0))
        .findFirst()
        .orElse(0);
  }

  private static IllegalArgumentException notADescriptorSet() {
    return new IllegalArgumentException(
        "it is not a descriptor set; make one with protoc --include_imports"
            + " --descriptor_set_out=FILE");
  }

  /**
   * The type that the message's headers name, or else that of the method which its path ends in.
   */
  public @Nullable String typeOf(Headers headers, String target, boolean request) {
    Matcher parameter =
        TYPE_PARAMETER.matcher(requireNonNullElse(headers.first("Content-Type"), ""));
    String named = parameter.find() ? parameter.group(1) : headers.first("X-Protobuf-Message");
    if (named != null && messages.containsKey(named)) {
      return named;
    }
    Matcher call = METHOD.matcher(HttpSyntax.path(target));
    List<String> types = call.find() ? methods.get(call.group(1) + "." + call.group(2)) : null;
    return types == null ? null : types.get(request ? 0 : 1);
  }

  public boolean isEmpty() {
    return messages.isEmpty();
  }

  Map<Integer, Field> fieldsOf(@Nullable String type) {
    return messages.getOrDefault(type, Map.of());
  }
}
