package dev.hrrs.diff.internal.compare;

import java.time.Instant;

/**
 * What a comparison of messages goes by.
 *
 * @param start when the run began
 * @param againstRecording the baseline's answer is one that was recorded
 * @param ownTokens each instance issues cookies and tokens of its own, though no second baseline
 *     may show it
 * @param ofRequests the messages are calls to a backend, which are merged if they agree
 */
public record ComparisonSettings(
    IgnoredDifferences allowances,
    Instant start,
    boolean againstRecording,
    boolean ownTokens,
    boolean ofRequests) {}
