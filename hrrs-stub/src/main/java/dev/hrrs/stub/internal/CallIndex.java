package dev.hrrs.stub.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the recorded calls that a live one may be, in a time that does not grow with their number.
 */
public final class CallIndex {
  /** How many calls of a method are weighed for the nearest. */
  private static final int MOST_WEIGHED = 200;

  /** Calls that are alike, in their recorded order. */
  public static final class Repeats {
    public final List<RecordedCall> calls = new ArrayList<>(1);

    /** Of the next to be given. */
    public int next;

    private @Nullable Boolean oneAnswer;

    public synchronized boolean hasOneAnswer() {
      if (oneAnswer == null) {
        oneAnswer =
            calls.stream()
                    .map(call -> requireNonNull(call.record.response()))
                    .map(answer -> List.of(answer.status(), answer.payload()))
                    .distinct()
                    .limit(2)
                    .count()
                == 1;
      }
      return oneAnswer;
    }
  }

  private record Bytes(@Nullable String host, String method, String target, Payload body) {}

  private final Set<String> hosts = new HashSet<>();
  private final Map<String, List<RecordedCall>> byParent = new HashMap<>();
  private final Map<Bytes, Repeats> byBytes = new HashMap<>();
  private final Map<String, Repeats> byValues = new HashMap<>();

  /** For each list of paths, the sets of places at which recorded calls leave a value free. */
  private final Map<String, Set<BitSet>> masks = new HashMap<>();

  private final Map<String, List<RecordedCall>> byLabel = new HashMap<>();
  private final Map<String, List<RecordedCall>> byMethod = new HashMap<>();

  public CallIndex(List<HttpRequestRecord> records, ValueOrigins origins) {
    List<RecordedCall> calls =
        records.stream()
            .sorted(Comparator.comparing(HttpRequestRecord::timestamp))
            .map(record -> new RecordedCall(record, origins))
            .toList();
    calls.forEach(call -> hosts.add(call.host));
    calls.forEach(this::add);
  }

  private void add(RecordedCall call) {
    if (call.record.direction() == Direction.OUTGOING) {
      byParent
          .computeIfAbsent(
              requireNonNullElse(call.record.parent(), ""), unused -> new ArrayList<>())
          .add(call);
    }
    BitSet free = new BitSet();
    IntStream.range(0, call.freedoms.length)
        .filter(i -> call.freedoms[i] != RecordedCall.Freedom.NONE)
        .forEach(free::set);
    String shape = shapeOf(call.values);
    for (String host :
        hosts.size() == 1 ? Arrays.asList((String) null) : Arrays.asList(null, call.host)) {
      Repeats same =
          byValues.computeIfAbsent(
              keyOf(host, shape, call.values, new BitSet(), null), unused -> new Repeats());
      same.calls.add(call);
      byBytes.put(bytesOf(host, call.record), same);
      if (!free.isEmpty()) {
        byValues
            .computeIfAbsent(keyOf(host, shape, call.values, free, null), unused -> new Repeats())
            .calls
            .add(call);
      }
    }
    if (!free.isEmpty()) {
      masks.computeIfAbsent(shape, unused -> new LinkedHashSet<>()).add(free);
    }
    keepSome(byLabel, LiveCall.label(call.record, ""), call);
    keepSome(byMethod, call.record.method(), call);
  }

  private static void keepSome(
      Map<String, List<RecordedCall>> lists, String key, RecordedCall call) {
    List<RecordedCall> list = lists.computeIfAbsent(key, unused -> new ArrayList<>(1));
    if (list.size() < MOST_WEIGHED) {
      list.add(call);
    }
  }

  private static Bytes bytesOf(@Nullable String host, HttpRequestRecord request) {
    return new Bytes(
        host, request.method(), HttpSyntax.originForm(request.uri()), request.payload());
  }

  private static String shapeOf(List<CallValue> values) {
    StringBuilder shape = new StringBuilder();
    values.forEach(value -> shape.append(value.path()).append('\n'));
    return shape.toString();
  }

  private static String keyOf(
      @Nullable String host,
      String shape,
      List<CallValue> values,
      BitSet free,
      @Nullable IdBindings ids) {
    StringBuilder key = new StringBuilder(shape).append(host);
    for (int i = 0; i < values.size(); i++) {
      String recorded = ids == null ? null : ids.recordedOf(values.get(i).text());
      String text = recorded == null ? values.get(i).text() : recorded;
      key.append('\n')
          .append(free.get(i) ? -1 : text.length())
          .append(':')
          .append(free.get(i) ? "" : text);
    }
    return key.toString();
  }

  public boolean hasHost(String host) {
    return hosts.contains(host);
  }

  /** The empty id gives the outgoing calls that no request is known to have caused. */
  public List<RecordedCall> callsOf(String parent) {
    return byParent.getOrDefault(parent, List.of());
  }

  private @Nullable String hostKey(LiveCall live) {
    return hosts.size() == 1 && hosts.contains(live.host) ? null : live.host;
  }

  /** Those that are the same in every value. */
  public @Nullable Repeats sameAs(LiveCall live) {
    Repeats same = byBytes.get(bytesOf(hostKey(live), live.request));
    return same != null
        ? same
        : byValues.get(
            keyOf(hostKey(live), shapeOf(live.values()), live.values(), new BitSet(), null));
  }

  /** Those that may differ only where they are free to, the likeliest first. */
  public List<Repeats> like(LiveCall live, IdBindings ids) {
    String shape = shapeOf(live.values());
    return Stream.concat(
            Stream.of(keyOf(hostKey(live), shape, live.values(), new BitSet(), ids)),
            masks.getOrDefault(shape, Set.of()).stream()
                .map(free -> keyOf(hostKey(live), shape, live.values(), free, null)))
        .map(byValues::get)
        .filter(Objects::nonNull)
        .toList();
  }

  /** Some that a report can show beside a call that has no match. */
  public List<RecordedCall> near(LiveCall live) {
    return byLabel.getOrDefault(
        LiveCall.label(live.request, ""),
        byMethod.getOrDefault(
            live.request.method(), byMethod.values().stream().findAny().orElse(List.of())));
  }
}
