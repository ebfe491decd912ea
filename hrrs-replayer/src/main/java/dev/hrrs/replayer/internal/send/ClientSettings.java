package dev.hrrs.replayer.internal.send;

import dev.hrrs.replayer.Redirects;
import java.net.InetAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How requests are sent. */
public record ClientSettings(
    int connections,
    Duration timeout,
    Redirects redirects,
    @Nullable InetAddress localAddress,
    boolean originalHost) {}
