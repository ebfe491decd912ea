package dev.hrrs.rules.spi;

import dev.hrrs.api.spi.Text;
import java.util.List;

/** A rule as it was given, and whether it has ever applied. */
public final class TrackedRule {
  private final String name;
  private final String value;
  private volatile boolean matched;

  public TrackedRule(String name, String value) {
    this.name = name;
    this.value = value;
  }

  public String name() {
    return name;
  }

  public String value() {
    return value;
  }

  /** Notes the outcome of a test, and passes it on. */
  public boolean note(boolean matches) {
    if (matches && !matched) {
      matched = true;
    }
    return matches;
  }

  public boolean hasMatched() {
    return matched;
  }

  /** The two sides of the first separator. The first may not be empty. */
  public List<String> split(String separator, String form) {
    int at = value.indexOf(separator);
    if (at < 1) {
      throw new IllegalArgumentException(Text.quote(value) + " is not " + form);
    }
    return List.of(value.substring(0, at).strip(), value.substring(at + 1).strip());
  }

  @Override
  public String toString() {
    return name + " " + Text.quote(value);
  }
}
