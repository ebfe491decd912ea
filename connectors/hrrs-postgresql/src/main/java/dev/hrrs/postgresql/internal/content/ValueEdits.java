package dev.hrrs.postgresql.internal.content;

import static java.util.Objects.requireNonNull;

import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.ValueNames;
import dev.hrrs.postgresql.internal.wire.BinaryValues;
import dev.hrrs.postgresql.internal.wire.Octets;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives one value of the wire to an editor as text, and takes it back in its own format. */
final class ValueEdits {
  static final List<String> UNKNOWN = List.of(ValueNames.UNKNOWN);

  /** No pseudonym would be a value of their types. */
  private static final Pattern FLAG_OR_TIME =
      Pattern.compile("(?i)[tf]|true|false|\\d{4}-\\d\\d-\\d\\d([ T][\\d:.]+(Z|[+-][\\d:]+)?)?");

  private ValueEdits() {}

  static String edit(List<String> names, String octets, MessageFormat.ValueEditor editor) {
    return Octets.edit(
        octets,
        text ->
            names.contains(ValueNames.UNKNOWN) && !FLAG_OR_TIME.matcher(text).matches()
                ? editor.editUnknown(text)
                : editor.edit(
                    names.stream()
                        .filter(name -> !name.equals(ValueNames.UNKNOWN))
                        .map(Octets::toText)
                        .toList(),
                    text));
  }

  /** A binary value whose new text is none of its type becomes NULL. */
  static @Nullable String edit(
      List<String> names,
      @Nullable String value,
      int type,
      boolean binary,
      MessageFormat.ValueEditor editor) {
    if (value == null || !binary) {
      return value == null ? null : edit(names, value, editor);
    }
    int readable = BinaryValues.readableType(type, value);
    String text = requireNonNull(BinaryValues.toText(readable, value));
    String edited = edit(names, text, editor);
    return edited.equals(text) ? value : BinaryValues.fromText(readable, edited);
  }
}
