package dev.hrrs.distiller;

import com.vlkan.hrrs.api.HttpRequestMethod;
import com.vlkan.hrrs.api.ImmutableHttpRequestHeader;
import com.vlkan.hrrs.api.ImmutableHttpRequestPayload;
import com.vlkan.hrrs.api.ImmutableHttpRequestRecord;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.graalvm.polyglot.HostAccess;
import org.graalvm.polyglot.Value;

/**
 * The Java that a script may reach. Members are listed one by one, since a class that merely cannot
 * be named could still be had from some method's result, starting with {@code getClass()}.
 */
final class JavaAccess {
  private static final List<String> ALLOWED_NAMES =
      Stream.of(
              in(
                  "java.lang",
                  "String StringBuilder StringBuffer CharSequence Character Boolean Byte Short"
                      + " Integer Long Float Double Number Math Iterable Comparable Enum Throwable"
                      + " Exception RuntimeException IllegalArgumentException"
                      + " IllegalStateException"),
              in("java.math", "BigDecimal BigInteger RoundingMode MathContext"),
              in(
                  "java.util",
                  "Date Calendar GregorianCalendar TimeZone Locale UUID Random Objects Optional"
                      + " StringJoiner StringTokenizer Arrays Collections Collection Comparator"
                      + " Iterator ListIterator List ArrayList LinkedList Queue Deque ArrayDeque"
                      + " Set HashSet LinkedHashSet TreeSet Map Map$Entry HashMap LinkedHashMap"
                      + " TreeMap Base64 Base64$Encoder Base64$Decoder HexFormat"),
              in("java.util.concurrent", "TimeUnit atomic.AtomicInteger atomic.AtomicLong"),
              in("java.util.stream", "BaseStream Stream IntStream LongStream Collectors"),
              in("java.util.regex", "Pattern Matcher MatchResult"),
              in(
                  "java.util.zip",
                  "GZIPInputStream GZIPOutputStream InflaterInputStream DeflaterOutputStream"
                      + " CRC32"),
              in(
                  "java.text",
                  "DateFormat SimpleDateFormat NumberFormat DecimalFormat MessageFormat Normalizer"
                      + " Normalizer$Form"),
              in(
                  "java.time",
                  "Instant Duration Period LocalDate LocalTime LocalDateTime OffsetDateTime"
                      + " ZonedDateTime ZoneId ZoneOffset DayOfWeek Month format.DateTimeFormatter"
                      + " temporal.ChronoUnit temporal.ChronoField"),
              in(
                  "java.io",
                  "ByteArrayInputStream ByteArrayOutputStream StringReader StringWriter"
                      + " BufferedReader InputStreamReader"),
              in("java.nio", "ByteBuffer charset.Charset charset.StandardCharsets"),
              in("java.net", "URI URLEncoder URLDecoder"),
              in("java.security", "MessageDigest"))
          .flatMap(names -> names)
          .toList();

  private static final List<Class<?>> DIALECT =
      List.of(
          HttpRequestMethod.class,
          ImmutableHttpRequestHeader.class,
          ImmutableHttpRequestHeader.Builder.class,
          ImmutableHttpRequestPayload.class,
          ImmutableHttpRequestPayload.Builder.class,
          ImmutableHttpRequestRecord.class,
          ImmutableHttpRequestRecord.Builder.class);

  /** These reach past the script: to reflection, shared defaults or threads. */
  private static final Set<String> DENIED_METHODS =
      Set.of(
          "getClass",
          "getDeclaringClass",
          "wait",
          "notify",
          "notifyAll",
          "setDefault",
          "toURL",
          "getProvider",
          "resolveConstantDesc",
          "describeConstable",
          "parallel",
          "parallelStream",
          "parallelSort",
          "parallelSetAll",
          "parallelPrefix");

  private JavaAccess() {}

  private static Stream<String> in(String packageName, String names) {
    return Arrays.stream(names.split(" ", -1)).map(name -> packageName + "." + name);
  }

  /** Whether an untrusted script may name this class. */
  static boolean allows(String className) {
    if (className.endsWith("[]")) {
      return allows(className.substring(0, className.length() - 2));
    }
    return ALLOWED_NAMES.contains(className)
        || className.matches(
            "byte|char|short|int|long|float|double|boolean|java\\.lang\\.(System|Object)")
        || DIALECT.stream().anyMatch(type -> type.getName().equals(className));
  }

  static HostAccess trusted() {
    return withConversions(HostAccess.newBuilder(HostAccess.ALL)).build();
  }

  static HostAccess allowList() {
    HostAccess.Builder access =
        HostAccess.newBuilder()
            .allowArrayAccess(true)
            .allowListAccess(true)
            .allowIterableAccess(true)
            .allowIteratorAccess(true)
            .allowMapAccess(true)
            .allowAccessInheritance(true)
            .allowImplementationsAnnotatedBy(FunctionalInterface.class);
    Stream.concat(DIALECT.stream(), ALLOWED_NAMES.stream().map(JavaAccess::load))
        .forEach(
            type -> {
              Arrays.stream(type.getConstructors()).forEach(access::allowAccess);
              Arrays.stream(type.getFields()).forEach(access::allowAccess);
              Arrays.stream(type.getMethods())
                  .filter(method -> isHarmless(type, method))
                  .forEach(access::allowAccess);
            });
    Arrays.stream(System.class.getFields())
        .filter(field -> field.getType() == PrintStream.class)
        .forEach(access::allowAccess);
    Stream.of(System.class, PrintStream.class)
        .flatMap(type -> Arrays.stream(type.getMethods()))
        .filter(
            method ->
                method
                    .getName()
                    .matches("currentTimeMillis|nanoTime|lineSeparator|arraycopy|print(ln|f)?"))
        .forEach(access::allowAccess);
    return withConversions(access).build();
  }

  private static boolean isHarmless(Class<?> type, Method method) {
    if (DIALECT.contains(type)) {
      return !DENIED_METHODS.contains(method.getName()) && !method.getName().endsWith("wrap");
    }
    boolean readsSystemProperty =
        Modifier.isStatic(method.getModifiers())
            && method.getName().matches("get(Integer|Long|Boolean)");
    return !DENIED_METHODS.contains(method.getName()) && !readsSystemProperty;
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException absent) {
      throw new IllegalStateException(name + " is missing from this Java runtime", absent);
    }
  }

  /**
   * The loose conversions of Nashorn that scripts lean on. They apply only where nothing else fits.
   */
  private static HostAccess.Builder withConversions(HostAccess.Builder access) {
    HostAccess.TargetMappingPrecedence last = HostAccess.TargetMappingPrecedence.LOWEST;
    return access
        .targetTypeMapping(
            String.class, HttpRequestMethod.class, name -> true, HttpRequestMethod::valueOf, last)
        .targetTypeMapping(
            Value.class,
            String.class,
            value -> value.isNumber() || value.isBoolean(),
            Value::toString,
            last)
        .targetTypeMapping(
            HttpRequestMethod.class, String.class, method -> true, HttpRequestMethod::name, last)
        .targetTypeMapping(Number.class, Byte.class, number -> true, Number::byteValue, last)
        .targetTypeMapping(Number.class, Integer.class, number -> true, Number::intValue, last)
        .targetTypeMapping(Number.class, Long.class, number -> true, Number::longValue, last);
  }
}
