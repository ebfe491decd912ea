package dev.hrrs.stub.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who showed each value of a recording first. What the caller was given it must repeat exactly.
 * What it made up itself it makes up anew.
 */
public final class ValueOrigins {
  private record Sighting(Instant time, boolean byCaller) {}

  private final Map<String, Sighting> first = new HashMap<>();

  /** For each place in a call, its one value; empty if it has had several. */
  private final Map<String, Optional<String>> plainSecrets = new HashMap<>();

  /** Each as what it is the id of, and its value. */
  private final Set<String> issuedIds = new HashSet<>();

  private final Map<String, Set<String>> issuedByRequest = new HashMap<>();

  /**
   * The application is the caller of a call that it makes, and has made the response to one that it
   * serves.
   */
  public void learn(HttpRequestRecord record, boolean isCall) {
    List<CallValue> asked = CallContent.ofRequest(record);
    see(asked, record.timestamp(), isCall);
    if (isCall) {
      asked.stream()
          .filter(value -> value.isSecret() && !value.isRandom())
          .forEach(
              value ->
                  plainSecrets.merge(
                      placeOf(record, value),
                      Optional.of(value.text()),
                      (one, other) -> one.equals(other) ? one : Optional.empty()));
    }
    RecordedResponse response = record.response();
    if (response == null) {
      return;
    }
    List<CallValue> answered = CallContent.ofResponse(response);
    see(
        answered,
        record
            .timestamp()
            .plus(
                requireNonNullElse(
                    response.duration(), isCall ? Duration.ofNanos(1) : Duration.ofMinutes(1))),
        !isCall);
    if (!isCall && !isRead(record.method())) {
      learnIssued(record, asked, answered);
    }
  }

  static boolean isRead(String method) {
    return method.equals("GET") || method.equals("HEAD") || method.equals("OPTIONS");
  }

  private void see(List<CallValue> values, Instant time, boolean byCaller) {
    for (CallValue value : values) {
      if (value.isRandom()
          || (value.isSecret() && value.text().length() > 2)
          || ClockReading.of(value) != null) {
        first.merge(
            value.text(),
            new Sighting(time, byCaller),
            (one, other) -> other.time().isBefore(one.time()) ? other : one);
      }
    }
  }

  /**
   * The id of the row that a write has made: it is the answer's own, and the request did not have
   * it.
   */
  private void learnIssued(
      HttpRequestRecord write, List<CallValue> asked, List<CallValue> answered) {
    String path = HttpSyntax.path(write.uri());
    String subject = FieldName.of(path.substring(path.lastIndexOf('/') + 1)).noun();
    for (CallValue value : answered) {
      String noun = value.noun().isEmpty() ? subject : value.noun();
      if (value.isId()
          && value.path().indexOf('[') < 0
          && (noun.equals(subject)
              || asked.stream().noneMatch(given -> given.plain().equals(value.plain())))
          && asked.stream()
              .noneMatch(
                  given ->
                      given.plain().equals(value.plain()) && given.noun().equals(value.noun()))) {
        issuedIds.add(noun + " " + value.plain());
        issuedByRequest.computeIfAbsent(write.id(), unused -> new HashSet<>()).add(value.plain());
      }
    }
  }

  private static String placeOf(HttpRequestRecord call, CallValue value) {
    return LiveCall.label(call, LiveCall.hostOf(call)) + " " + value.path();
  }

  /**
   * A value with a secret's name that differs from call to call, and is not random, is no key but a
   * choice, as in {@code token=BTC}.
   */
  boolean isChoice(HttpRequestRecord call, CallValue value) {
    return Optional.empty().equals(plainSecrets.get(placeOf(call, value)));
  }

  boolean wasGiven(CallValue value) {
    Sighting sighting = first.get(value.text());
    return sighting != null && !sighting.byCaller();
  }

  boolean isRecorded(CallValue value) {
    return first.containsKey(value.text());
  }

  boolean wasIssued(CallValue value, @Nullable String parent) {
    return !issuedIds.isEmpty()
        && value.isId()
        && (issuedIds.contains(value.noun() + " " + value.plain())
            || (value.noun().isEmpty()
                && issuedByRequest.getOrDefault(parent, Set.of()).contains(value.plain())));
  }

  /** Roughly. */
  public long footprint() {
    return 200L * (first.size() + plainSecrets.size() + issuedIds.size() + issuedByRequest.size());
  }
}
