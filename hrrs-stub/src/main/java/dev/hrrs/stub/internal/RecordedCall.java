package dev.hrrs.stub.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A call of the recording, and which of its values a live one may have otherwise. */
public final class RecordedCall {
  private static final String ABSENT = "absent";
  private static final int MOST_DEVIATIONS = 20;

  /** Why a value may differ. */
  enum Freedom {
    NONE,
    CLOCK,
    FRESH,
    SECRET
  }

  public final HttpRequestRecord record;
  final String host;
  final List<CallValue> values;
  final Freedom[] freedoms;
  private final ValueOrigins origins;

  RecordedCall(HttpRequestRecord record, ValueOrigins origins) {
    this.record = record;
    this.origins = origins;
    host = LiveCall.hostOf(record);
    values = CallContent.ofRequest(record);
    freedoms = values.stream().map(this::freedomOf).toArray(Freedom[]::new);
  }

  private Freedom freedomOf(CallValue value) {
    if (origins.wasGiven(value)) {
      return Freedom.NONE;
    }
    if (ClockReading.of(value) != null && !value.isId()) {
      return Freedom.CLOCK;
    }
    // Another environment has other keys, and a redacted recording has none of the real ones.
    if (value.isSecret()) {
      return origins.isChoice(record, value) ? Freedom.NONE : Freedom.SECRET;
    }
    return value.isRandom() || origins.wasIssued(value, record.parent())
        ? Freedom.FRESH
        : Freedom.NONE;
  }

  public String label() {
    return LiveCall.label(record, host);
  }

  public boolean hasFreshIds() {
    return Arrays.asList(freedoms).contains(Freedom.FRESH);
  }

  public boolean isRead() {
    return ValueOrigins.isRead(record.method());
  }

  /** Empty if it is the same call. It is a match if all are allowed. */
  public List<CallReport.Deviation> deviationsOf(LiveCall live, IdBindings ids) {
    List<CallReport.Deviation> found = new ArrayList<>(0);
    if (live.host != null && !live.host.equals(host)) {
      found.add(new CallReport.Deviation("host", host, live.host, false));
    }
    Map<String, CallValue> others = new LinkedHashMap<>();
    live.values().forEach(value -> others.put(value.path(), value));
    Map<String, String> renamed = new HashMap<>();
    for (int i = 0; i < values.size(); i++) {
      CallValue value = values.get(i);
      CallValue other = others.remove(value.path());
      if (other == null || !other.text().equals(value.text())) {
        found.add(
            new CallReport.Deviation(
                value.path(),
                value.shown(),
                other == null ? ABSENT : other.shown(),
                other != null
                    && allows(i, other, ids)
                    && (freedoms[i] != Freedom.FRESH
                        || renamed
                            .computeIfAbsent(value.plain(), unused -> other.plain())
                            .equals(other.plain()))));
      }
    }
    others
        .values()
        .forEach(
            added ->
                found.add(new CallReport.Deviation(added.path(), ABSENT, added.shown(), false)));
    found.sort(Comparator.comparing(CallReport.Deviation::allowed));
    return found.size() > MOST_DEVIATIONS ? List.copyOf(found.subList(0, MOST_DEVIATIONS)) : found;
  }

  private boolean allows(int index, CallValue live, IdBindings ids) {
    CallValue value = values.get(index);
    return switch (freedoms[index]) {
      case NONE -> false;
      case SECRET -> !origins.wasGiven(live);
      case CLOCK -> {
        ClockReading reading = ClockReading.of(live);
        yield reading != null
            && requireNonNull(ClockReading.of(value))
                .goesWith(reading, record.timestamp(), Instant.now());
      }
      case FRESH ->
          ids.binds(value.plain(), live.plain())
              || (ids.mayBind(
                      value.plain(),
                      live.plain(),
                      value.isInPath() && (isRead() || record.method().equals("DELETE")))
                  && (value.isRandom()
                      ? live.isRandom() && !origins.isRecorded(live)
                      : live.isId()
                          && ValueShapes.isNumber(value.plain())
                              == ValueShapes.isNumber(live.plain())));
    };
  }

  /**
   * Remembers the ids of a call that has matched, and returns the answer with those in place of the
   * recorded ones.
   */
  public RecordedResponse answer(LiveCall live, boolean isSame, IdBindings ids) {
    for (int i = 0; i < values.size() && !isSame; i++) {
      CallValue value = values.get(i);
      String other = live.values().get(i).plain();
      if (!other.equals(value.plain())
          && (freedoms[i] == Freedom.FRESH
              || (freedoms[i] == Freedom.SECRET && value.isRandom()))) {
        ids.bind(value, other);
      }
    }
    return ids.echo(requireNonNull(record.response()));
  }
}
