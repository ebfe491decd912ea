package dev.hrrs.replayer;

/**
 * How recorded cookies, tokens and ids were carried over to the target.
 *
 * @param sessions how many the recording was found to have
 * @param substituted values that were replaced by the target's own
 * @param unresolved values that went as recorded, since the live response that should have issued
 *     them did not
 * @param unissued requests with a session cookie or a token that no recorded response issued
 * @param forgotten values that may differ on the target, and were dropped to keep memory bounded
 */
public record Correlation(
    long sessions, long substituted, long unresolved, long unissued, long forgotten) {
  public static final Correlation NONE = new Correlation(0, 0, 0, 0, 0);

  public Correlation plus(Correlation other) {
    return new Correlation(
        sessions + other.sessions,
        substituted + other.substituted,
        unresolved + other.unresolved,
        unissued + other.unissued,
        forgotten + other.forgotten);
  }
}
