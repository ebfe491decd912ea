package dev.hrrs.rules.internal.select;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.spi.SafeRegex;
import dev.hrrs.rules.spi.TrackedRule;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Units;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rules that decide whether a record is kept. */
public final class SelectionRules {
  public static final List<String> NAMES =
      List.of(
          "http-allow-method",
          "http-allow-url",
          "http-disallow-url",
          "http-allow-header",
          "http-disallow-header",
          "http-basic-auth-filter",
          "http-header-limiter",
          "http-param-limiter",
          "from",
          "to",
          "group",
          "status",
          "sample",
          "max-per-second",
          "limit");

  /** Given several times, one match is enough. */
  private static final Set<String> ALTERNATIVES =
      Set.of("http-allow-method", "http-allow-url", "group", "status");

  /** Records are only roughly in order, so the counts of this many seconds are kept. */
  private static final int OPEN_SECONDS = 600;

  /** A record must pass one test of each list. */
  private final Map<Object, List<Predicate<HttpRequestRecord>>> tests = new LinkedHashMap<>();

  private final Map<Long, long[]> perSecond =
      new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Long, long[]> eldest) {
          return size() > OPEN_SECONDS;
        }
      };
  private long maxPerSecond = Long.MAX_VALUE;
  private long limit = Long.MAX_VALUE;
  private long kept;

  public void add(TrackedRule rule) {
    switch (rule.name()) {
      case "limit" -> limit = Math.min(limit, count(rule));
      case "max-per-second" -> maxPerSecond = Math.min(maxPerSecond, count(rule));
      default ->
          tests
              .computeIfAbsent(
                  ALTERNATIVES.contains(rule.name()) ? rule.name() : rule,
                  unused -> new ArrayList<>())
              .add(test(rule));
    }
  }

  /** A bound that is never reached is no mistake. */
  private static long count(TrackedRule rule) {
    rule.note(true);
    return Units.count(rule.value());
  }

  /** Every test is run, so that each knows whether it ever matched. */
  public boolean keeps(HttpRequestRecord record) {
    boolean all = true;
    for (List<Predicate<HttpRequestRecord>> alternatives : tests.values()) {
      boolean any = false;
      for (Predicate<HttpRequestRecord> test : alternatives) {
        any |= test.test(record);
      }
      all &= any;
    }
    if (!all
        || isFinished()
        || (maxPerSecond != Long.MAX_VALUE
            && ++perSecond
                    .computeIfAbsent(record.timestamp().getEpochSecond(), unused -> new long[1])[0]
                > maxPerSecond)) {
      return false;
    }
    kept++;
    return true;
  }

  public boolean isFinished() {
    return kept >= limit;
  }

  public void restart() {
    kept = 0;
    perSecond.clear();
  }

  private static Predicate<HttpRequestRecord> test(TrackedRule rule) {
    String value = rule.value();
    return switch (rule.name()) {
      case "http-allow-method" -> noting(rule, method(value));
      case "http-allow-url" -> noting(rule, url(value));
      case "http-disallow-url" -> noting(rule, url(value)).negate();
      case "http-allow-header" -> noting(rule, header(rule));
      case "http-disallow-header" -> noting(rule, header(rule)).negate();
      case "http-basic-auth-filter" -> basicAuth(rule);
      case "http-header-limiter" -> limiter(rule, (record, name) -> record.headers().first(name));
      case "http-param-limiter" ->
          limiter(rule, (record, name) -> QueryParameters.raw(record.uri(), name));
      case "from" -> noting(rule, before(value).negate());
      case "to" -> noting(rule, before(value));
      case "group" -> noting(rule, group(value));
      case "status" -> noting(rule, status(value));
      default -> noting(rule, sample(Units.share(value)));
    };
  }

  private static Predicate<HttpRequestRecord> noting(
      TrackedRule rule, Predicate<HttpRequestRecord> test) {
    return record -> rule.note(test.test(record));
  }

  private static Predicate<HttpRequestRecord> method(String list) {
    List<String> methods = List.of(list.strip().toUpperCase(Locale.ROOT).split("\\s*,\\s*", -1));
    if (!methods.stream().allMatch(HttpSyntax::isToken)) {
      throw new IllegalArgumentException(Text.quote(list) + " is not a method");
    }
    return record -> methods.contains(record.method().toUpperCase(Locale.ROOT));
  }

  private static Predicate<HttpRequestRecord> url(String regex) {
    SafeRegex pattern = new SafeRegex(regex);
    return record -> pattern.isFoundIn(HttpSyntax.originForm(record.uri()));
  }

  private static Predicate<HttpRequestRecord> header(TrackedRule rule) {
    List<String> parts = rule.split(":", "name:regex");
    SafeRegex pattern = new SafeRegex(parts.get(1));
    return record -> record.headers().all(parts.get(0)).stream().anyMatch(pattern::isFoundIn);
  }

  private static Predicate<HttpRequestRecord> basicAuth(TrackedRule rule) {
    SafeRegex pattern = new SafeRegex(rule.value());
    return record -> {
      String header = record.headers().first("Authorization");
      if (header == null || !header.regionMatches(true, 0, "Basic ", 0, 6)) {
        return true;
      }
      String credentials = HttpSyntax.basicCredentials(header.substring(6).strip());
      return rule.note(credentials != null && pattern.isFoundIn(credentials));
    };
  }

  private static Predicate<HttpRequestRecord> limiter(
      TrackedRule rule, BiFunction<HttpRequestRecord, String, @Nullable String> source) {
    List<String> parts = rule.split(":", "name:25%");
    long percent = Math.round(100 * Units.share(parts.get(1)));
    return record -> {
      String value = source.apply(record, parts.get(0));
      return value == null
          || (value.isEmpty() && rule.name().contains("header"))
          || (rule.note(true)
              && Integer.remainderUnsigned(fnv1a(HttpSyntax.headerOctets(value)), 100) < percent);
    };
  }

  private static int fnv1a(String octets) {
    int hash = 0x811c9dc5;
    for (int i = 0; i < octets.length(); i++) {
      hash = (hash ^ octets.charAt(i)) * 0x01000193;
    }
    return hash;
  }

  private static Predicate<HttpRequestRecord> before(String time) {
    Instant bound = Units.instant(time);
    return record -> record.timestamp().isBefore(bound);
  }

  private static Predicate<HttpRequestRecord> group(String glob) {
    SafeRegex pattern =
        new SafeRegex(
            Arrays.stream(glob.split("\\*", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*", "^", "$")));
    return record ->
        pattern.isFoundIn(record.group()) || pattern.isFoundIn(PathTemplates.route(record));
  }

  private static Predicate<HttpRequestRecord> status(String list) {
    BitSet statuses = new BitSet();
    for (String item : list.strip().toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1)) {
      if (!item.matches("\\d(\\d\\d|xx)(-\\d\\d\\d)?")
          || item.substring(item.length() - 3).compareTo(item.substring(0, 3)) < 0) {
        throw new IllegalArgumentException(
            Text.quote(item) + " is not a status such as 404, 5xx or 200-299");
      }
      statuses.set(
          Integer.parseInt(item.substring(0, 3).replace('x', '0')),
          Integer.parseInt(item.substring(item.length() - 3).replace('x', '9')) + 1);
    }
    return record -> {
      RecordedResponse response = record.response();
      return response != null && statuses.get(response.status());
    };
  }

  /**
   * By the record and not by chance, so that a second run keeps the same ones. A connection of
   * messages is kept whole.
   */
  private static Predicate<HttpRequestRecord> sample(double share) {
    return record -> {
      String connection = Messages.connectionKey(record);
      long seed =
          connection != null
              ? connection.hashCode()
              : 31L * record.timestamp().toEpochMilli()
                  + ((long) record.id().hashCode() << 24)
                  + record.uri().hashCode();
      return new SplittableRandom(seed).nextDouble() < share;
    };
  }
}
