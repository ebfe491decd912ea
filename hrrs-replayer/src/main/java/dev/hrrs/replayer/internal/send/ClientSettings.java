package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.Headers;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.replayer.ConnectionListener;
import dev.hrrs.replayer.HttpVersions;
import dev.hrrs.replayer.Redirects;
import java.net.InetAddress;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How requests are sent.
 *
 * @param hostOnly whether the other headers that name the recorded host stay as they are
 * @param headers what every request gets as it is given
 */
public record ClientSettings(
    int connections,
    Duration timeout,
    Redirects redirects,
    int maxRedirects,
    @Nullable InetAddress localAddress,
    boolean originalHost,
    boolean hostOnly,
    Headers headers,
    HttpVersions versions,
    @Nullable SSLContext tls,
    int maxPayloadBytes,
    @Nullable TargetUrl via,
    @Nullable ConnectionListener own,
    @Nullable Framing framing) {

  Origin.Route route() {
    ConnectionListener listener = own;
    // A call's own deadline comes first, and names the cause.
    return new Origin.Route(
        timeout.plusSeconds(1),
        tls,
        via,
        localAddress,
        listener == null ? null : new Origin.Observer(listener::opened, listener::closed));
  }
}
