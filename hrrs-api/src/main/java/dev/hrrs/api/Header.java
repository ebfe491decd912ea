package dev.hrrs.api;

import static java.util.Objects.requireNonNull;

/** One header field, spelt as it was recorded. */
public record Header(String name, String value) {
  public Header {
    requireNonNull(name, "name");
    requireNonNull(value, "value");
  }

  /** Whether this field has the given name, in any case. */
  public boolean is(String otherName) {
    return name.length() == otherName.length()
        && (name.equals(otherName) || name.equalsIgnoreCase(otherName));
  }

  @Override
  public String toString() {
    return name + ": " + value;
  }
}
