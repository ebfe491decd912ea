package dev.hrrs.diff;

import org.jspecify.annotations.Nullable;

/**
 * Reads the bodies of some content types for comparison. Found through {@link
 * java.util.ServiceLoader}, ahead of the built-in ones.
 */
public interface BodyComparator {
  /**
   * Null leaves this body to the others. {@code mediaType} is in lower case, and {@code body} is
   * decompressed.
   */
  @Nullable Node read(String mediaType, byte[] body);
}
