package dev.hrrs.cli.internal.options;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of flags, and refuses flags that contradict each other. */
public final class FlagValues {
  private static final double MAX_SECONDS = 1e9;

  private FlagValues() {}

  public static <T> ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException invalid) {
        throw new TypeConversionException(Text.cause(invalid));
      }
    };
  }

  /** Takes names and values in turn. A flag was given if its value is neither null nor false. */
  public static void atMostOne(@Nullable Object... namesAndValues) {
    Set<String> given = given(namesAndValues).keySet();
    if (given.size() > 1) {
      throw new IllegalArgumentException(
          String.join(" and ", given) + " contradict each other; give one of them");
    }
  }

  /** The flags among these that were given, as text, under their names. */
  public static Map<String, String> given(@Nullable Object... namesAndValues) {
    Map<String, String> given = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      if (namesAndValues[i + 1] != null && !Boolean.FALSE.equals(namesAndValues[i + 1])) {
        given.put(String.valueOf(namesAndValues[i]), String.valueOf(namesAndValues[i + 1]));
      }
    }
    return given;
  }

  static double number(String text, String example) {
    if (!text.strip().matches("(\\d+\\.?\\d*|\\.\\d+)([eE]\\d{1,2})?")) {
      throw new IllegalArgumentException(Text.quote(text) + " is not " + example);
    }
    return Double.parseDouble(text);
  }

  static double positive(String text, String example) {
    double value = number(text, example);
    if (value == 0) {
      throw new IllegalArgumentException("it must be above 0");
    }
    return value;
  }

  private static Duration seconds(double seconds) {
    if (seconds > MAX_SECONDS) {
      throw new IllegalArgumentException("it is too large");
    }
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  /** A converter that picocli can make by its class. */
  abstract static class Parsed<T> implements ITypeConverter<T> {
    private final ITypeConverter<T> converter;

    Parsed(Function<String, T> parser) {
      converter = converter(parser);
    }

    @Override
    public T convert(String text) throws Exception {
      return converter.convert(text);
    }
  }

  static final class Size extends Parsed<Long> {
    Size() {
      super(Units::size);
    }
  }

  public static final class Count extends Parsed<Integer> {
    Count() {
      super(text -> (int) Math.min(Integer.MAX_VALUE, Units.count(text)));
    }
  }

  static final class PositiveNumber extends Parsed<Double> {
    PositiveNumber() {
      super(text -> positive(text, "a number above 0"));
    }
  }

  static final class Seconds extends Parsed<Duration> {
    Seconds() {
      super(text -> seconds(number(text, "a number of seconds")));
    }
  }

  static final class PositiveSeconds extends Parsed<Duration> {
    PositiveSeconds() {
      super(text -> seconds(positive(text, "a number of seconds")));
    }
  }

  /** A URL may hold a password, and so may be given as {@code env:NAME} or {@code file:PATH}. */
  public static final class Url extends Parsed<String> {
    Url() {
      super(
          given -> {
            try {
              return given.matches("(env|file):\\d+(/.*)?")
                  ? given
                  : SecretValues.resolve("the URL", given);
            } catch (IOException unreadable) {
              throw new IllegalArgumentException(Text.cause(unreadable), unreadable);
            }
          });
    }
  }
}
