package dev.hrrs.telegram.internal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads expressions, with C's operators and precedence. */
final class ConditionParser {
  static final Pattern TAG = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_./:-]*");

  private static final Pattern NUMBER =
      Pattern.compile("0[xX]\\p{XDigit}{1,2048}|\\d{1,100}(\\.\\d{1,100})?");
  private static final Pattern UNARY = Pattern.compile("[!~+-]");
  private static final Pattern BINARY =
      Pattern.compile("\\|\\||&&|OR|AND|<<|>>|[=!<>]=|[|^&<>+*/%-]");

  /** From the loosest to the tightest. */
  private static final List<List<String>> LEVELS =
      List.of(
          List.of("||", "OR"),
          List.of("&&", "AND"),
          List.of("|"),
          List.of("^"),
          List.of("&"),
          List.of("==", "!="),
          List.of("<", "<=", ">", ">="),
          List.of("<<", ">>"),
          List.of("+", "-"),
          List.of("*", "/", "%"));

  private static final int MAX_OPERATORS = 1000;

  private final LayoutText text;
  private final Predicate<String> isKnown;
  private int operators;

  ConditionParser(LayoutText text, Predicate<String> isKnown) {
    this.text = text;
    this.isKnown = isKnown;
  }

  /** With its parentheses. */
  Expression condition() {
    operators = 0;
    return group();
  }

  private Expression group() {
    text.expect("(");
    Expression inner = text.nested(this::choice);
    text.expect(")");
    return inner;
  }

  private Expression choice() {
    Expression condition = binary(0);
    if (!text.takes("?")) {
      return condition;
    }
    Expression then = text.nested(this::choice);
    text.expect(":");
    return new Expression.Choice(condition, then, text.nested(this::choice));
  }

  private Expression binary(int loosest) {
    Expression left = unary();
    for (String operator = text.peek(BINARY);
        operator != null && levelOf(operator) >= loosest;
        operator = text.peek(BINARY)) {
      if (++operators > MAX_OPERATORS) {
        throw text.invalid("a condition has over " + MAX_OPERATORS + " operators");
      }
      text.expect(operator);
      left = new Expression.Binary(operator, left, binary(levelOf(operator) + 1));
    }
    return left;
  }

  private static int levelOf(String operator) {
    return IntStream.range(0, LEVELS.size())
        .filter(level -> LEVELS.get(level).contains(operator))
        .findFirst()
        .orElseThrow();
  }

  private Expression unary() {
    String operator = text.take(UNARY);
    if (operator != null) {
      return new Expression.Unary(operator, text.nested(this::unary));
    }
    if (text.sees("(")) {
      return group();
    }
    if (text.sees("{")) {
      return reference();
    }
    String number = text.take(NUMBER);
    if (number == null) {
      throw text.invalid("a number or a {tag} is missing");
    }
    return new Expression.Constant(
        number.matches("0[xX].*")
            ? new BigDecimal(new BigInteger(number.substring(2), 16))
            : new BigDecimal(number));
  }

  /** {@code {tag}}. */
  Expression reference() {
    int start = text.position();
    text.expect("{");
    String tag = text.take(TAG);
    if (tag == null || !isKnown.test(tag)) {
      throw text.invalid("no earlier value has this tag", start);
    }
    text.expect("}");
    return new Expression.Reference(tag);
  }
}
