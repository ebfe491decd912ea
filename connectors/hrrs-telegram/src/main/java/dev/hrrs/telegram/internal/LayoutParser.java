package dev.hrrs.telegram.internal;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a layout into its elements. */
final class LayoutParser {
  /** The longer names come first, since {@code h} starts {@code hdlc}. */
  private static final Pattern TYPE =
      Pattern.compile("(?:hdlc|blob|ustr|istr|fixp|nsep|vain|sep|stx|str|err|be|le|h)(?![a-zA-Z])");

  private static final Pattern DIGITS = Pattern.compile("\\d{1,9}");

  private final LayoutText text;
  private final ConditionParser conditions;
  private final List<Element.Value> values = new ArrayList<>();
  private final Set<String> tags = new HashSet<>();

  LayoutParser(LayoutText text) {
    this.text = text;
    conditions = new ConditionParser(text, tags::contains);
  }

  List<Element> parse() {
    List<Element> elements = block();
    while (text.takes(";") || text.takes(",")) {
      // These make no difference at the end.
    }
    if (!text.isAtEnd()) {
      throw text.invalid("a ';' before this ends no IF, ELSIF or ELSE");
    }
    return elements;
  }

  List<Element.Value> values() {
    return List.copyOf(values);
  }

  /** Up to its {@code ;}, which the last block may lack. */
  private List<Element> block() {
    List<Element> elements = new ArrayList<>();
    for (skipCommas(); !text.isAtEnd() && !text.takes(";"); skipCommas()) {
      if (text.takes("IF")) {
        elements.add(text.nested(this::branch));
      } else if (text.sees("ELS")) {
        throw text.invalid("this follows no IF whose block has ended in ';'");
      } else {
        elements.add(value());
        if (!text.isAtEnd() && !text.sees(",") && !text.sees(";") && !text.sees("IF")) {
          throw text.invalid("a ',' or ';' is missing");
        }
      }
    }
    return List.copyOf(elements);
  }

  private void skipCommas() {
    while (text.takes(",")) {
      // Spare ones make no difference.
    }
  }

  private Element branch() {
    Expression condition = conditions.condition();
    List<Element> then = block();
    skipCommas();
    return new Element.Branch(
        condition,
        then,
        text.takes("ELSIF")
            ? List.of(text.nested(this::branch))
            : text.takes("ELSE") ? block() : List.of());
  }

  private Element value() {
    int start = text.position();
    String name = text.take(TYPE);
    if (name == null) {
      throw text.invalid(
          "this is not one of the types "
              + Arrays.stream(ValueType.values())
                  .map(ValueType::label)
                  .collect(Collectors.joining(", ")));
    }
    ValueType type = ValueType.valueOf(name.toUpperCase(Locale.ROOT));
    Expression length = checkedLength(type, amount(), start);
    boolean signed = type.isInteger() && text.takes("s");
    if (type.isInteger() && !signed) {
      text.takes("u");
    }
    Expression count = text.takes("@") ? count() : null;
    String tag = null;
    if (text.takes("#")) {
      tag = text.take(ConditionParser.TAG);
      if (tag == null) {
        throw text.invalid("a tag is missing after '#'");
      }
      tags.add(tag);
    }
    Element.Value value = new Element.Value(type, length, signed, count, tag, start);
    values.add(value);
    return value;
  }

  private @Nullable Expression checkedLength(
      ValueType type, @Nullable Expression length, int start) {
    if (type.maxLength == 0 && length != null) {
      throw text.invalid(type.label() + " takes no length", start);
    }
    if (length == null && (type == ValueType.SEP || type == ValueType.STX)) {
      return new Expression.Constant(BigDecimal.ONE);
    }
    if (type.maxLength > 0
        && (length == null
            || (length instanceof Expression.Constant fixed
                && (fixed.number().signum() == 0 || fixed.number().intValue() > type.maxLength)))) {
      throw text.invalid(type.label() + " needs a length from 1 to " + type.maxLength, start);
    }
    return length;
  }

  private Expression count() {
    Expression count = amount();
    if (count == null
        || (count instanceof Expression.Constant fixed && fixed.number().signum() == 0)) {
      throw text.invalid("'@' needs a count above 0, or a {tag}");
    }
    return count;
  }

  private @Nullable Expression amount() {
    if (text.sees("{")) {
      return conditions.reference();
    }
    String digits = text.take(DIGITS);
    return digits == null ? null : new Expression.Constant(new BigDecimal(digits));
  }
}
