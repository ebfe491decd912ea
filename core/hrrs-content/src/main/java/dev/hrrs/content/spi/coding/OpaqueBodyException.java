package dev.hrrs.content.spi.coding;

/** A body that cannot be looked into. The message is the reason that it is counted under. */
public final class OpaqueBodyException extends Exception {
  public static final String MALFORMED = "malformed";
  public static final String TOO_DEEP = "nested too deeply";
  public static final String TOO_LARGE = "too large to decode";
  public static final String UNKNOWN_CODING = "unknown coding";
  public static final String UNKNOWN_TYPE = "opaque";

  public OpaqueBodyException(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
