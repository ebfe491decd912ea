package dev.hrrs.replayer;

/** Which redirects are followed. None ever leaves the target's origin. */
public enum Redirects {
  NONE,
  /** Those of GET and HEAD, and every 303. */
  DEFAULT,
  /** Those of POST and DELETE too. */
  LAX
}
