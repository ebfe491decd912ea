package dev.hrrs.api;

/**
 * Part of an input that gave no record.
 *
 * @param place where it is, such as {@code traffic.csv:412}
 * @param reason the few words that it is counted under, such as {@code damaged}
 * @param detail what exactly is wrong
 * @param count how many entries this stands for
 */
public record Skip(String place, String reason, String detail, long count) {
  public static final String DAMAGED = "damaged";
  public static final String TOO_LARGE = "too large";

  public Skip(String place, String reason, String detail) {
    this(place, reason, detail, 1);
  }

  @Override
  public String toString() {
    return place + ": " + detail;
  }
}
