package dev.hrrs.replayer.internal.schedule;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The shape of a run over time. */
public record LoadProfile(
    Pace pace,
    Duration ramp,
    @Nullable Duration duration,
    @Nullable Duration maxWait,
    boolean loop,
    @Nullable Instant startAt) {}
