package dev.hrrs.replayer.internal.session;

import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A value that a session was shown in the recording, and what each run was shown in its place. */
final class ValueBinding {
  /** How surely a request that carries the value belongs to the session that got it. */
  enum Bond {
    NONE,
    LOOSE,
    COOKIE,
    TOKEN
  }

  /** How far a live value can be trusted, from least to most. */
  enum Certainty {
    /** It is from another row, which will do only for a token. */
    OTHER_ROW,
    /** It is from the row at that position, which will do for a read. */
    POSITION,
    PLACE,
    ROW,
    ISSUED;

    boolean isAtLeast(Certainty other) {
      return compareTo(other) >= 0;
    }
  }

  /** One run's value. */
  record LiveValue(String text, Certainty certainty) {}

  /**
   * The response that first showed a value.
   *
   * @param request its method and route, for reports
   * @param place the target and shard that got the request
   * @param sequence its position in the recording
   * @param event whether the step is one event of a stream
   */
  record Origin(
      @Nullable Session session,
      StepCompletion step,
      String request,
      int place,
      long sequence,
      boolean event) {}

  final ShownValue.Key key;
  final Origin origin;
  final boolean distinctive;
  final boolean inRow;
  final boolean issued;
  final boolean personal;
  final boolean extracted;
  final @Nullable String cookie;
  final boolean decoded;
  final int[] fields;
  final List<String> otherOwners;

  // Only the feeder touches these.
  Bond bond;

  /** Another session was issued the same value, so each has ids of its own. */
  boolean contested;

  /** Null unless it is the id of a row that the recording created. */
  @Nullable RowAccess access;

  /** Why a response that should have shown it could not be read whole. */
  volatile @Nullable String unread;

  private final AtomicReferenceArray<@Nullable LiveValue> live;

  ValueBinding(ShownValue offer, Origin origin, int runs) {
    this.key = offer.key;
    this.origin = origin;
    this.distinctive = offer.distinctive;
    this.inRow = offer.inRow;
    this.issued = offer.issued;
    this.personal = offer.personal;
    this.extracted = offer.extraction != null;
    this.cookie = offer.cookie;
    this.decoded = offer.decoded;
    this.fields = offer.issued ? offer.fields : ShownValue.NO_FIELDS;
    this.otherOwners = offer.otherOwners;
    this.bond = offer.bond();
    this.live = new AtomicReferenceArray<>(runs);
  }

  ValueMeaning meaning() {
    return key.meaning();
  }

  /** Whether the target makes it anew, so that the recorded value is of no use. */
  boolean isFresh() {
    return issued || personal;
  }

  @Nullable LiveValue live(int run) {
    return live.get(run);
  }

  /** An id keeps its surest value. Anything else may change, and takes the latest. */
  void learn(int run, LiveValue value) {
    LiveValue known = live.get(run);
    boolean changes =
        meaning().role() != ValueMeaning.Role.ID && value.certainty() != Certainty.OTHER_ROW;
    if (known == null || changes || value.certainty().isAtLeast(known.certainty())) {
      live.set(run, value);
    }
  }

  /** Whether forgetting it loses nothing, since every run that saw it saw the recorded value. */
  boolean isUnchanged() {
    for (int run = 0; run < live.length(); run++) {
      LiveValue value = live.get(run);
      if (value == null || !value.text().equals(key.text())) {
        return false;
      }
    }
    return true;
  }
}
