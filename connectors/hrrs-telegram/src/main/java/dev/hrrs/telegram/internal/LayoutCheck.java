package dev.hrrs.telegram.internal;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a layout in which, on any way through its branches, nothing shows where a number's digits
 * end.
 */
final class LayoutCheck {
  /**
   * What may have been read last at some point. Nothing is read after an {@code err}, so no way
   * leads on from there.
   *
   * @param digits a number that may have been
   */
  private record Reached(boolean reachable, boolean readsAny, Element.@Nullable Value digits) {
    Reached or(Reached other) {
      return new Reached(
          reachable || other.reachable,
          readsAny || other.readsAny,
          digits != null ? digits : other.digits);
    }
  }

  private LayoutCheck() {}

  static void check(List<Element> elements, LayoutText text) {
    Reached end = follow(elements, new Reached(true, false, null), text);
    if (end.digits() != null) {
      throw text.invalid(
          end.digits().type().label()
              + " cannot be last, since only the next byte shows where it ends; add sep1",
          end.digits().position());
    }
    if (!end.readsAny()) {
      throw text.invalid("the layout reads no bytes", 0);
    }
  }

  private static Reached follow(List<Element> elements, Reached start, LayoutText text) {
    Reached reached = start;
    for (Element element : elements) {
      if (element instanceof Element.Branch branch) {
        reached =
            follow(branch.then(), reached, text).or(follow(branch.otherwise(), reached, text));
      } else if (reached.reachable()) {
        reached = after((Element.Value) element, reached, text);
      }
    }
    return reached;
  }

  private static Reached after(Element.Value value, Reached before, LayoutText text) {
    boolean digits = value.type().isDigits();
    if (digits
        && (before.digits() != null
            || (value.count() != null
                && !value.count().equals(new Expression.Constant(BigDecimal.ONE))))) {
      throw text.invalid(
          "two of ustr, istr and fixp cannot be neighbours; put a separator between them",
          value.position());
    }
    return switch (value.type()) {
      case ERR -> new Reached(false, false, null);
      case VAIN -> before;
      default -> new Reached(true, true, digits ? value : null);
    };
  }
}
