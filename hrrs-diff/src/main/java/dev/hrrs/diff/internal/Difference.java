package dev.hrrs.diff.internal;

import dev.hrrs.diff.Node;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One way in which two trees differ. {@code steps} has a name or -1 for each step of the path. */
record Difference(
    String path, List<Object> steps, Kind kind, @Nullable Node before, @Nullable Node after) {
  enum Kind {
    VALUE,
    TYPE,
    MISSING,
    ADDED,
    ORDER,
    FAILURE,
    CLOCK;

    /** Between two equals, what is missing in one is added in the other. */
    String asNoise() {
      return this == MISSING || this == ADDED ? "presence" : label();
    }

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
