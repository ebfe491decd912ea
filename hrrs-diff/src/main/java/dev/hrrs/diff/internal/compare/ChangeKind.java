package dev.hrrs.diff.internal.compare;

import java.util.Locale;

/** What differs. */
public enum ChangeKind {
  VALUE,
  TYPE,
  MISSING,
  ADDED,
  ORDER,
  FAILURE,
  CLOCK;

  /** Between two equals, what is missing in one is added in the other. */
  public String asNoise() {
    return isPresence() ? "presence" : label();
  }

  public boolean isPresence() {
    return this == MISSING || this == ADDED;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
