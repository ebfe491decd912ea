package dev.hrrs.telegram.internal;

/**
 * The bytes are no telegram. It has no stack trace, since a search for the next one throws it for
 * each byte.
 */
final class Misfit extends Exception {
  Misfit(String why) {
    super(why, null, false, false);
  }
}
