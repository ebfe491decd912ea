package dev.hrrs.telegram.internal;

import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * A condition, a length or a count. Numbers are exact, so that no value of eight bytes turns
 * negative.
 */
sealed interface Expression {
  /** Gives the latest value of a tag. */
  interface Values {
    BigDecimal numberOf(String tag) throws Misfit;
  }

  BigDecimal evaluate(Values values) throws Misfit;

  default boolean holds(Values values) throws Misfit {
    return evaluate(values).signum() != 0;
  }

  private static BigDecimal truth(boolean holds) {
    return holds ? BigDecimal.ONE : BigDecimal.ZERO;
  }

  record Constant(BigDecimal number) implements Expression {
    @Override
    public BigDecimal evaluate(Values values) {
      return number;
    }
  }

  record Reference(String tag) implements Expression {
    @Override
    public BigDecimal evaluate(Values values) throws Misfit {
      return values.numberOf(tag);
    }
  }

  record Choice(Expression condition, Expression then, Expression otherwise) implements Expression {
    @Override
    public BigDecimal evaluate(Values values) throws Misfit {
      return (condition.holds(values) ? then : otherwise).evaluate(values);
    }
  }

  record Unary(String operator, Expression operand) implements Expression {
    @Override
    public BigDecimal evaluate(Values values) throws Misfit {
      BigDecimal value = operand.evaluate(values);
      return switch (operator) {
        case "!" -> truth(value.signum() == 0);
        case "~" -> new BigDecimal(value.toBigInteger().not());
        case "-" -> value.negate();
        default -> value;
      };
    }
  }

  record Binary(String operator, Expression left, Expression right) implements Expression {
    @Override
    public BigDecimal evaluate(Values values) throws Misfit {
      return switch (operator) {
        case "&&", "AND" -> truth(left.holds(values) && right.holds(values));
        case "||", "OR" -> truth(left.holds(values) || right.holds(values));
        default -> apply(left.evaluate(values), right.evaluate(values));
      };
    }

    private BigDecimal apply(BigDecimal a, BigDecimal b) throws Misfit {
      return switch (operator) {
        case "==" -> truth(a.compareTo(b) == 0);
        case "!=" -> truth(a.compareTo(b) != 0);
        case "<" -> truth(a.compareTo(b) < 0);
        case "<=" -> truth(a.compareTo(b) <= 0);
        case ">" -> truth(a.compareTo(b) > 0);
        case ">=" -> truth(a.compareTo(b) >= 0);
        case "+" -> a.add(b);
        case "-" -> a.subtract(b);
        case "*" -> a.multiply(b);
        case "/" ->
            a.scale() == 0 && b.scale() == 0
                ? a.divide(divisor(b), 0, RoundingMode.DOWN)
                : a.divide(divisor(b), 20, RoundingMode.DOWN);
        case "%" -> a.remainder(divisor(b));
        case "&" -> new BigDecimal(a.toBigInteger().and(b.toBigInteger()));
        case "|" -> new BigDecimal(a.toBigInteger().or(b.toBigInteger()));
        case "^" -> new BigDecimal(a.toBigInteger().xor(b.toBigInteger()));
        case "<<" -> new BigDecimal(a.toBigInteger().shiftLeft(distance(b)));
        default -> new BigDecimal(a.toBigInteger().shiftRight(distance(b)));
      };
    }

    private static BigDecimal divisor(BigDecimal value) throws Misfit {
      if (value.signum() == 0) {
        throw new Misfit("a condition divides by zero");
      }
      return value;
    }

    private static int distance(BigDecimal value) throws Misfit {
      if (value.signum() < 0 || value.compareTo(BigDecimal.valueOf(8192)) > 0) {
        throw new Misfit("a condition shifts by less than 0 or more than 8192 bits");
      }
      return value.intValue();
    }
  }
}
