package dev.hrrs.content.spi.protobuf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.tree.FieldName;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Changes the strings of a protobuf message, and keeps its structure. */
public final class ProtobufRewriter {
  private static final int MAX_DEPTH = 100;

  /** Gives a value's new text. */
  public interface Editor {
    /**
     * {@code names} are those of the fields from the outermost down, and empty where unknown. Bytes
     * that are no text have one character each.
     */
    String edit(List<String> names, String value, boolean text);
  }

  private final ProtobufSchema schema;
  private final Editor editor;
  private final List<String> names = new ArrayList<>();

  public ProtobufRewriter(ProtobufSchema schema, Editor editor) {
    this.schema = schema;
    this.editor = editor;
  }

  public byte[] rewrite(byte[] message, @Nullable String type) throws OpaqueBodyException {
    List<WireField> fields = WireField.parse(message);
    if (fields == null || names.size() > MAX_DEPTH) {
      throw new OpaqueBodyException(
          fields == null ? OpaqueBodyException.MALFORMED : OpaqueBodyException.TOO_DEEP);
    }
    Map<Integer, ProtobufSchema.Field> known = schema.fieldsOf(type);
    ByteArrayOutputStream out = new ByteArrayOutputStream(message.length);
    String label = "";
    for (WireField field : fields) {
      ProtobufSchema.Field declared = known.get(field.number());
      String name = declared == null ? "" : declared.name();
      byte[] value = field.value(message);
      // The value of a map's entry is named by its key.
      boolean labels = FieldName.isLabel(name) && known.size() == 2;
      label = labels ? new String(value, UTF_8) : label;
      names.add(labels ? "" : FieldName.isLabelled(name) && !label.isEmpty() ? label : name);
      byte[] edited = rewrite(field, value, declared);
      names.remove(names.size() - 1);
      if (Arrays.equals(edited, value)) {
        out.write(message, field.start(), field.to() - field.start());
      } else {
        out.write(message, field.start(), field.tagEnd() - field.start());
        if (field.type() == WireField.DELIMITED) {
          WireField.writeVarint(edited.length, out);
        }
        out.writeBytes(edited);
      }
    }
    return out.toByteArray();
  }

  private byte[] rewrite(WireField field, byte[] value, ProtobufSchema.@Nullable Field declared)
      throws OpaqueBodyException {
    if (field.type() == WireField.VARINT && declared != null && declared.isPlainInteger()) {
      String number = Long.toString(WireField.varint(value, 0));
      String edited = editor.edit(names, number, true);
      if (edited.equals(number)) {
        return value;
      }
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      WireField.writeVarint(edited.matches("-?\\d{1,18}") ? Long.parseLong(edited) : 0, out);
      return out.toByteArray();
    }
    if (field.type() != WireField.DELIMITED || value.length == 0) {
      return value;
    }
    if (declared != null && declared.isMessage()) {
      return rewrite(value, declared.typeName());
    }
    if (declared != null && !declared.isStringOrBytes()) {
      return value;
    }
    boolean text = BodyText.isText(value);
    boolean message = (declared == null || !text) && isMessage(value, text);
    // A string may be a message by chance, and that is the likelier if it starts with a letter or a
    // digit.
    if (message && !(text && Character.isLetterOrDigit(value[0]))) {
      return rewrite(value, null);
    }
    Charset charset = text ? UTF_8 : ISO_8859_1;
    byte[] edited = editor.edit(names, new String(value, charset), text).getBytes(charset);
    return message && Arrays.equals(edited, value) ? rewrite(value, null) : edited;
  }

  /**
   * The wire doesn't tell a string from a message, and a message of strings may be all printable.
   */
  private static boolean isMessage(byte[] value, boolean text) {
    List<WireField> fields = WireField.parse(value);
    return fields != null
        && fields.stream().noneMatch(field -> field.type() == 3 || field.type() == 4)
        && (!text || fields.stream().allMatch(field -> field.type() == WireField.DELIMITED));
  }
}
