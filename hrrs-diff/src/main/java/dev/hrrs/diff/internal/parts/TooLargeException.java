package dev.hrrs.diff.internal.parts;

/** A body has more parts, or deeper ones, than can be held. */
final class TooLargeException extends RuntimeException {

  /** Three bodies are held at once, and a part takes about 150 bytes. */
  static final long MAX_PARTS = Math.min(4_000_000, Runtime.getRuntime().maxMemory() / 1500);

  TooLargeException() {
    super(null, null, false, false);
  }
}
