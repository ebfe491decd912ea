package dev.hrrs.rules;

/**
 * How far bodies are looked into. One that goes further is opaque.
 *
 * @param maxDecodedBytes the size of a body once it is decompressed
 * @param maxNesting the depth of JSON and XML
 */
public record BodyLimits(long maxDecodedBytes, int maxNesting) {
  public static final BodyLimits DEFAULTS = new BodyLimits(64 << 20, 500);

  public BodyLimits {
    if (maxDecodedBytes < 1 || maxDecodedBytes > 1 << 30) {
      throw new IllegalArgumentException("max-decoded-size must be from 1 byte to 1g");
    }
    if (maxNesting < 1) {
      throw new IllegalArgumentException("max-nesting must be above 0");
    }
  }
}
