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
    if (name.length() != otherName.length()) {
      return false;
    }
    // Most names of one length differ in their first letter, and the JDK is slow to find that out.
    return (name.isEmpty() || ((name.charAt(0) ^ otherName.charAt(0)) & ~0x20) == 0)
        && (name.equals(otherName) || name.equalsIgnoreCase(otherName));
  }

  @Override
  public String toString() {
    return name + ": " + value;
  }
}
