package dev.hrrs.replayer.internal.session;

import dev.hrrs.rules.SessionKey;
import org.jspecify.annotations.Nullable;

/** How records are tied into sessions, and how those are spread. */
public record SessionSettings(
    boolean correlate,
    @Nullable SessionKey key,
    int copies,
    boolean split,
    Shard shard,
    boolean scheduled) {}
