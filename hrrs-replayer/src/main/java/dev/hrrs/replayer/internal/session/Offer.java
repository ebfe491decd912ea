package dev.hrrs.replayer.internal.session;

import dev.hrrs.rules.internal.values.Spot;
import java.util.List;

/**
 * A value in a recorded response that later requests may carry.
 *
 * @param locator finds its counterpart in the live response
 * @param decoded it is a cookie as scripts see it, without percent escapes
 * @param fresh the response made it for this caller, and did not merely mention it
 */
record Offer(
    Spot spot,
    String locator,
    String value,
    List<ValueKey> keys,
    Issued.Bond bond,
    boolean fresh,
    boolean decoded) {}
