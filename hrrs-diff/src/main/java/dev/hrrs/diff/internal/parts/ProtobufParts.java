package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.protobuf.GrpcFrames;
import dev.hrrs.rules.BodyLimits;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads Protocol Buffers field by field: by name where the type is known, and else by number. */
final class ProtobufParts {

  private static final int MAX_GUESSED_DEPTH = 16;

  private ProtobufParts() {}

  /** Null if it is not what its type says. */
  static @Nullable Part read(
      Headers headers, byte[] body, @Nullable Descriptor type, boolean cut, BodyLimits limits) {
    String mediaType = HttpSyntax.mediaType(headers.first("Content-Type"));
    try {
      if (!GrpcFrames.isFramed(mediaType)) {
        return cut ? null : message(ByteString.copyFrom(body), type);
      }
      List<Part> messages = new ArrayList<>();
      for (GrpcFrames.Frame frame : GrpcFrames.read(headers, body, cut, limits.maxDecodedBytes())) {
        messages.add(
            frame.text()
                ? Part.leaf(Part.TEXT, "", new String(frame.content(), UTF_8))
                : message(ByteString.copyFrom(frame.content()), type));
      }
      return Part.ofItems(Part.REPEATED, "", messages).leftOpen(cut);
    } catch (InvalidProtocolBufferException
        | OpaqueBodyException
        | IllegalArgumentException malformed) {
      return null;
    }
  }

  private static Part message(ByteString bytes, @Nullable Descriptor type)
      throws InvalidProtocolBufferException {
    // A field takes two bytes or more, and most take several times that.
    if (bytes.size() > 8 * TooLargeException.MAX_PARTS) {
      throw new TooLargeException();
    }
    return type == null
        ? Part.ofFields(Part.OBJECT, "", byNumber(UnknownFieldSet.parseFrom(bytes), 0))
        : byName("", DynamicMessage.newBuilder(type).mergeFrom(bytes).buildPartial());
  }

  private static List<Part> byNumber(UnknownFieldSet message, int depth) {
    List<Part> fields = new ArrayList<>();
    message
        .asMap()
        .forEach(
            (number, field) -> {
              String name = number.toString();
              List<Part> values = new ArrayList<>();
              field
                  .getVarintList()
                  .forEach(value -> values.add(Part.leaf(Part.NUMBER, name, value.toString())));
              field
                  .getFixed32List()
                  .forEach(
                      bits ->
                          values.add(
                              Part.leaf(
                                  "fixed32", name, bits + " or " + Float.intBitsToFloat(bits))));
              field
                  .getFixed64List()
                  .forEach(
                      bits ->
                          values.add(
                              Part.leaf(
                                  "fixed64", name, bits + " or " + Double.longBitsToDouble(bits))));
              field
                  .getLengthDelimitedList()
                  .forEach(value -> values.add(delimited(name, value, depth)));
              field
                  .getGroupList()
                  .forEach(
                      group ->
                          values.add(Part.ofFields(Part.OBJECT, name, byNumber(group, depth + 1))));
              fields.add(Part.ofItems(Part.REPEATED, name, values));
            });
    return fields;
  }

  /** The wire doesn't tell a string from bytes or a message, but text has no control characters. */
  private static Part delimited(String name, ByteString value, int depth) {
    String text = value.isValidUtf8() ? value.toStringUtf8() : "\0";
    if (text.chars().noneMatch(c -> c < ' ')) {
      return Part.leaf(Part.STRING, name, text).fromBytes();
    }
    UnknownFieldSet nested = depth < MAX_GUESSED_DEPTH ? nested(value) : null;
    boolean lines = text.chars().noneMatch(c -> c < ' ' && c != '\n' && c != '\r' && c != '\t');
    Part leaf =
        Part.leaf(
                Part.STRING,
                name,
                nested == null && lines ? text : HexFormat.of().formatHex(value.toByteArray()))
            .fromBytes();
    return nested == null
        ? leaf
        : leaf.holding(() -> Part.ofFields(Part.OBJECT, "", byNumber(nested, depth + 1)));
  }

  private static @Nullable UnknownFieldSet nested(ByteString value) {
    try {
      return UnknownFieldSet.parseFrom(value);
    } catch (InvalidProtocolBufferException notAMessage) {
      return null;
    }
  }

  private static Part byName(String name, Message message) {
    List<Part> fields = byNumber(message.getUnknownFields(), 0);
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.isRepeated()) {
        List<?> values = (List<?>) message.getField(field);
        fields.add(
            field.isMapField()
                ? Part.ofFields(
                    Part.OBJECT,
                    field.getName(),
                    values.stream().map(entry -> mapEntry((Message) entry)).toList())
                : Part.ofItems(
                    Part.ARRAY,
                    field.getName(),
                    values.stream().map(value -> value("", value)).toList()));
      } else if (!field.hasPresence() || message.hasField(field)) {
        fields.add(value(field.getName(), message.getField(field)));
      }
    }
    return Part.ofFields(Part.OBJECT, name, fields);
  }

  private static Part mapEntry(Message entry) {
    Descriptor type = entry.getDescriptorForType();
    return value(
        entry.getField(type.findFieldByNumber(1)).toString(),
        entry.getField(type.findFieldByNumber(2)));
  }

  private static Part value(String name, Object value) {
    if (value instanceof Message message) {
      return byName(name, message);
    }
    if (value instanceof ByteString bytes) {
      return delimited(name, bytes, 0);
    }
    boolean number = value instanceof Number known && Double.isFinite(known.doubleValue());
    return Part.leaf(
        number ? Part.NUMBER : value instanceof Boolean ? Part.BOOLEAN : Part.STRING,
        name,
        value.toString());
  }
}
