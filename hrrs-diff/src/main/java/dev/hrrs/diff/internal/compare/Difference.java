package dev.hrrs.diff.internal.compare;

import dev.hrrs.diff.internal.parts.Part;
import org.jspecify.annotations.Nullable;

/**
 * One way in which two parts differ.
 *
 * @param hunk where their texts differ; null if it is about the whole of them
 */
record Difference(
    PartPosition place,
    ChangeKind kind,
    @Nullable Part before,
    @Nullable Part after,
    @Nullable Hunk hunk) {

  String from() {
    return before == null || hunk == null ? "" : before.text().substring(hunk.from(), hunk.to());
  }

  String to() {
    return after == null || hunk == null
        ? ""
        : after.text().substring(hunk.otherFrom(), hunk.otherTo());
  }

  /** Whether it is in the name of a field, and not in its value. */
  boolean isInKey() {
    return kind == ChangeKind.VALUE && !place.part().equals(before);
  }
}
