package dev.hrrs.rules;

import java.util.Map;

/**
 * What redaction has done so far. It names places, and holds no values.
 *
 * @param replaced how many values were replaced, by kind or place
 * @param suspects how many values still look like secrets, by kind or place
 * @param unreadable how many bodies and parts could not be looked into, by reason
 * @param standIns how many of those were uploads that got a stand-in; the others were removed
 * @param hasForgotten whether there were more secrets than could be remembered, so that copies of
 *     some may remain
 */
public record RedactionSummary(
    Map<String, Long> replaced,
    Map<String, Long> suspects,
    Map<String, Long> unreadable,
    long standIns,
    boolean hasForgotten) {}
