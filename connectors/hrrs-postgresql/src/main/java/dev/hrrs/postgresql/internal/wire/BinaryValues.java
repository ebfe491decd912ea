package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The binary format of the common types, to and from their text. Both are {@link Octets}. */
public final class BinaryValues {
  private static final LocalDateTime EPOCH = LocalDateTime.of(2000, 1, 1, 0, 0);
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .appendPattern("HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 6, true)
          .toFormatter(Locale.ROOT);
  private static final BigInteger DIGIT = BigInteger.valueOf(10_000);
  private static final int NEGATIVE = 0x4000;

  /** By the numbers of {@code pg_type}, which are the same in every version. */
  private static final Map<Integer, String> NAMES = new HashMap<>();

  static {
    String[] pairs =
        ("16 bool 17 bytea 18 char 19 name 20 int8 21 int2 23 int4 25 text 26 oid 114 json 142 xml"
             + " 700 float4 701 float8 705 unknown 1042 bpchar 1043 varchar 1082 date 1083 time"
             + " 1114 timestamp 1184 timestamptz 1700 numeric 2950 uuid 3802 jsonb 1000 bool[] 1001"
             + " bytea[] 1005 int2[] 1007 int4[] 1009 text[] 1015 varchar[] 1016 int8[] 1021"
             + " float4[] 1022 float8[] 1115 timestamp[] 1182 date[] 1185 timestamptz[] 1231"
             + " numeric[] 2951 uuid[]")
            .split(" ", -1);
    for (int i = 0; i < pairs.length; i += 2) {
      NAMES.put(Integer.valueOf(pairs[i]), pairs[i + 1]);
    }
  }

  private BinaryValues() {}

  public static String nameOf(int type) {
    return NAMES.getOrDefault(
        type, ConnectionState.isBuiltIn(type) ? "type " + type : "user-defined");
  }

  public static boolean isNumber(int type) {
    return (type >= 20 && type <= 23 && type != 22) || type == 700 || type == 701 || type == 1700;
  }

  /**
   * The type to read a value as: its own if that can be read, and else text, an integer or bytea,
   * by its looks.
   */
  public static int readableType(int type, String octets) {
    if (toText(type, octets) != null) {
      return type;
    }
    boolean text =
        octets.chars().allMatch(c -> c >= ' ' || c == '\n' || c == '\t' || c == '\r')
            && Octets.ofText(Octets.toText(octets)).equals(octets);
    return text
        ? 25
        : type != 0
            ? 17
            : switch (octets.length()) {
              case 2 -> 21;
              case 4 -> 23;
              case 8 -> 20;
              default -> 17;
            };
  }

  /** Null for another type, or bytes that don't fit. */
  public static @Nullable String toText(int type, String octets) {
    byte[] bytes = octets.getBytes(ISO_8859_1);
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      String text =
          switch (nameOf(type)) {
            case "char", "name", "text", "json", "xml", "unknown", "bpchar", "varchar" ->
                new PgMessage.Reader(in).rest();
            case "jsonb" -> in.get() == 1 ? new PgMessage.Reader(in).rest() : null;
            case "bytea" ->
                "\\x"
                    + HexFormat.of()
                        .formatHex(new PgMessage.Reader(in).rest().getBytes(ISO_8859_1));
            case "bool" -> in.get() == 0 ? "f" : "t";
            case "int2" -> Short.toString(in.getShort());
            case "int4" -> Integer.toString(in.getInt());
            case "oid" -> Integer.toUnsignedString(in.getInt());
            case "int8" -> Long.toString(in.getLong());
            case "float4" -> Float.toString(in.getFloat()).replaceFirst("\\.0$", "");
            case "float8" -> Double.toString(in.getDouble()).replaceFirst("\\.0$", "");
            case "numeric" -> numeric(in);
            case "uuid" -> new UUID(in.getLong(), in.getLong()).toString();
            case "date" -> date(in.getInt());
            case "time" -> TIME.format(LocalTime.MIN.plus(in.getLong(), ChronoUnit.MICROS));
            case "timestamp" -> timestamp(in.getLong(), "");
            case "timestamptz" -> timestamp(in.getLong(), "+00");
            default -> nameOf(type).endsWith("[]") ? array(new PgMessage.Reader(in)) : null;
          };
      return in.hasRemaining() ? null : text;
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | DateTimeException
        | ArithmeticException unfit) {
      return null;
    }
  }

  private static String date(int days) {
    return days == Integer.MAX_VALUE
        ? "infinity"
        : days == Integer.MIN_VALUE ? "-infinity" : EPOCH.toLocalDate().plusDays(days).toString();
  }

  private static String timestamp(long micros, String zone) {
    if (micros == Long.MAX_VALUE || micros == Long.MIN_VALUE) {
      return micros > 0 ? "infinity" : "-infinity";
    }
    LocalDateTime time = EPOCH.plus(micros, ChronoUnit.MICROS);
    return time.toLocalDate() + " " + TIME.format(time) + zone;
  }

  /** Its digits are in base 10,000. */
  private static @Nullable String numeric(ByteBuffer in) {
    int count = in.getShort();
    int weight = in.getShort();
    int sign = in.getShort() & 0xffff;
    int scale = in.getShort() & 0x3fff;
    if (sign > NEGATIVE) {
      return sign == 0xc000 ? "NaN" : sign == 0xd000 ? "Infinity" : "-Infinity";
    }
    if (count > 1000 || Math.abs(weight) > 1000) {
      return null;
    }
    BigInteger digits = BigInteger.ZERO;
    for (int i = 0; i < count; i++) {
      digits = digits.multiply(DIGIT).add(BigInteger.valueOf(in.getShort()));
    }
    return new BigDecimal(sign == 0 ? digits : digits.negate(), 4 * (count - 1 - weight))
        .setScale(scale, RoundingMode.DOWN)
        .toPlainString();
  }

  /** Of one dimension. */
  private static @Nullable String array(PgMessage.Reader in) {
    int dimensions = in.i32();
    in.i32();
    int type = in.i32();
    if (dimensions > 1 || nameOf(type).endsWith("[]")) {
      return null;
    }
    StringJoiner items = new StringJoiner(",", "{", "}");
    in.octets(8 * dimensions);
    while (in.hasMore()) {
      int length = in.i32();
      String item = length < 0 ? "NULL" : toText(type, in.octets(length));
      if (item == null) {
        return null;
      }
      items.add(
          length < 0 || isNumber(type)
              ? item
              : '"' + item.replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }
    return items.toString();
  }

  /** Null for another type, or a text that is no value of this one. */
  public static @Nullable String fromText(int type, String text) {
    PgMessage.Writer out = PgMessage.of('\0');
    try {
      switch (nameOf(type)) {
        case "char", "name", "text", "json", "xml", "unknown", "bpchar", "varchar" ->
            out.octets(text);
        case "jsonb" -> out.u8(1).octets(text);
        case "bytea" ->
            out.octets(
                text.startsWith("\\x")
                    ? Octets.of(HexFormat.of().parseHex(text.substring(2)))
                    : text);
        case "bool" -> out.u8(text.equals("t") ? 1 : 0);
        case "int2" -> out.u16(Short.parseShort(text));
        case "int4" -> out.i32(Integer.parseInt(text));
        case "oid" -> out.i32(Integer.parseUnsignedInt(text));
        case "int8" -> i64(out, Long.parseLong(text));
        case "float4" -> out.i32(Float.floatToIntBits(Float.parseFloat(text)));
        case "float8" -> i64(out, Double.doubleToLongBits(Double.parseDouble(text)));
        case "numeric" -> numeric(out, new BigDecimal(text));
        case "uuid" -> {
          i64(out, UUID.fromString(text).getMostSignificantBits());
          i64(out, UUID.fromString(text).getLeastSignificantBits());
        }
        case "date" ->
            out.i32(
                Math.toIntExact(
                    ChronoUnit.DAYS.between(EPOCH.toLocalDate(), LocalDate.parse(text))));
        case "time" -> i64(out, LocalTime.parse(text).toNanoOfDay() / 1000);
        case "timestamp" ->
            i64(out, ChronoUnit.MICROS.between(EPOCH, LocalDateTime.parse(text.replace(' ', 'T'))));
        case "timestamptz" ->
            i64(
                out,
                ChronoUnit.MICROS.between(
                    EPOCH.atOffset(ZoneOffset.UTC), OffsetDateTime.parse(text.replace(' ', 'T'))));
        default -> {
          return null;
        }
      }
      return out.done().read().rest();
    } catch (IllegalArgumentException | DateTimeException | ArithmeticException unfit) {
      return null;
    }
  }

  private static void i64(PgMessage.Writer out, long value) {
    out.i32((int) (value >> 32)).i32((int) value);
  }

  private static void numeric(PgMessage.Writer out, BigDecimal value) {
    if (Math.abs(value.scale()) > 4000) {
      throw new ArithmeticException("it has too many digits");
    }
    int scale = Math.max(0, value.scale());
    int fraction = (scale + 3) / 4;
    Deque<Integer> digits = new ArrayDeque<>();
    for (BigInteger rest = value.abs().movePointRight(4 * fraction).toBigIntegerExact();
        rest.signum() > 0;
        rest = rest.divide(DIGIT)) {
      digits.push(rest.mod(DIGIT).intValue());
    }
    out.u16(digits.size())
        .u16(digits.isEmpty() ? 0 : digits.size() - 1 - fraction)
        .u16(value.signum() < 0 ? NEGATIVE : 0)
        .u16(scale);
    digits.forEach(out::u16);
  }
}
