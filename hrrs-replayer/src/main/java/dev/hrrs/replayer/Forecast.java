package dev.hrrs.replayer;

import dev.hrrs.api.Accounting;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a replay would do.
 *
 * @param accounting of one pass over the input, or as much of it as the duration allows
 * @param requests to all targets; an estimate if a loop runs until a set time, and for one pass if
 *     it is endless
 * @param duration until the last request is sent; null if only the target's speed decides
 * @param endless whether it loops until it is stopped
 */
public record Forecast(
    Accounting accounting, long requests, @Nullable Duration duration, boolean endless) {}
