package dev.hrrs.telegram.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads one telegram by a layout. It keeps nothing from one try to the next, so it makes no
 * difference where packets end.
 */
final class TelegramMatcher implements Expression.Values {
  private final Layout layout;
  private final ValueReader reader = new ValueReader();
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final Map<String, List<Object>> arrays = new HashMap<>();
  private Element.@Nullable Value current;
  private int valueStart;
  private long valuesLeft;

  TelegramMatcher(Layout layout) {
    this.layout = layout;
  }

  /** False if the telegram goes on past these bytes. {@code last} says that none follow. */
  boolean matches(byte[] bytes, int from, int to, boolean last) throws Misfit {
    fields.clear();
    arrays.clear();
    current = null;
    valueStart = from;
    valuesLeft = (long) layout.maxBytes() + layout.values().size();
    reader.reset(bytes, from, to, last);
    boolean whole = read(layout.elements());
    if (whole && reader.position() == from) {
      throw new Misfit("it would be empty");
    }
    return whole;
  }

  /** The position after the telegram. */
  int end() {
    return reader.position();
  }

  /** Valid until the next try. */
  Map<String, Object> fields() {
    return fields;
  }

  /** Where the value starts that was read last. */
  int valueStart() {
    return valueStart;
  }

  String valueName() {
    return current == null ? "the start" : current.describe();
  }

  private boolean read(List<Element> elements) throws Misfit {
    for (Element element : elements) {
      boolean whole =
          element instanceof Element.Branch branch
              ? read(branch.condition().holds(this) ? branch.then() : branch.otherwise())
              : read((Element.Value) element);
      if (!whole) {
        return false;
      }
    }
    return true;
  }

  private boolean read(Element.Value value) throws Misfit {
    current = value;
    valueStart = reader.position();
    int length =
        value.length() == null
            ? 0
            : amount(
                "length", value.length(), value.type().isInteger() ? 1 : 0, value.type().maxLength);
    // Values of no length would otherwise take any amount of memory.
    int count =
        value.count() == null
            ? 1
            : amount(
                "count",
                value.count(),
                0,
                Math.min(valuesLeft, layout.maxBytes() / Math.max(1, length)));
    valuesLeft -= count;
    String tag = value.tag();
    List<Object> array =
        tag != null && (value.count() != null || fields.containsKey(tag)) ? arrayOf(tag) : null;
    for (int i = 0; i < count; i++) {
      Object item = reader.read(value, length);
      if (item == null) {
        return false;
      }
      if (array != null) {
        array.add(item);
      } else if (tag != null) {
        fields.put(tag, item);
      }
    }
    return true;
  }

  private List<Object> arrayOf(String tag) {
    return arrays.computeIfAbsent(
        tag,
        unused -> {
          List<Object> items = new ArrayList<>();
          Object first = fields.put(tag, items);
          if (first != null) {
            items.add(first);
          }
          return items;
        });
  }

  private int amount(String what, Expression expression, int least, long most) throws Misfit {
    BigDecimal number = expression.evaluate(this);
    double amount = number.doubleValue();
    if (amount < least || amount > (double) most || amount != Math.rint(amount)) {
      throw new Misfit(
          "its "
              + what
              + " is "
              + Text.quote(number.toString())
              + ", not from "
              + least
              + " to "
              + most);
    }
    return (int) amount;
  }

  @Override
  public BigDecimal numberOf(String tag) throws Misfit {
    Object value = fields.get(tag);
    if (value instanceof List<?> items) {
      value = items.isEmpty() ? null : items.get(items.size() - 1);
    }
    if (value == null) {
      throw new Misfit("{" + tag + "} has no value in this telegram");
    }
    if (value instanceof Long number) {
      return BigDecimal.valueOf(number);
    }
    return value instanceof BigDecimal number
        ? number
        : new BigDecimal(
            new BigInteger(
                1,
                value instanceof Payload payload
                    ? payload.bytes()
                    : value.toString().getBytes(UTF_8)));
  }
}
