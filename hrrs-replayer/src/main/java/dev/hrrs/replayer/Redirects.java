package dev.hrrs.replayer;

/** Which redirects are followed. None ever leaves the target's origin, or goes past 10 hops. */
public enum Redirects {
  NONE,
  /** Those of GET and HEAD, and every 303. */
  DEFAULT,
  /** Those of POST and DELETE too. */
  LAX
}
