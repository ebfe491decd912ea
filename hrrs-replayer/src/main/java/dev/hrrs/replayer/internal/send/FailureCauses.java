package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.Failure;
import java.io.InterruptedIOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.nio.channels.ClosedChannelException;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpStreamResetException;
import org.apache.hc.core5.http.MalformedChunkCodingException;
import org.apache.hc.core5.http.MessageConstraintException;
import org.apache.hc.core5.http.TruncatedChunkException;
import org.apache.hc.core5.http2.H2ConnectionException;

/** Sorts exceptions into the few causes that reports count. */
final class FailureCauses {
  static final String TIMEOUT = "timeout";

  private FailureCauses() {}

  static Failure of(Exception thrown) {
    String detail = Text.cause(thrown);
    return new Failure(
        cause(thrown),
        detail.contains("PKIX")
            ? "the server's certificate is not trusted ("
                + detail.substring(detail.lastIndexOf(": ") + 1).strip()
                + "); see --ca-cert and --insecure"
            : detail);
  }

  private static String cause(Exception thrown) {
    String message = Text.cause(thrown).toLowerCase(Locale.ROOT);
    if (thrown instanceof InterruptedIOException || thrown instanceof TimeoutException) {
      return TIMEOUT;
    }
    if (thrown instanceof ConnectException
        || thrown instanceof NoRouteToHostException
        || thrown instanceof BindException) {
      return message.contains("refused") ? "connection refused" : "cannot connect";
    }
    if (thrown instanceof SSLException) {
      return "tls";
    }
    if (thrown instanceof ConnectionClosedException
        || thrown instanceof TruncatedChunkException
        || thrown instanceof ClosedChannelException
        || message.contains("connection reset")
        || message.contains("broken pipe")) {
      return "connection closed";
    }
    if (thrown instanceof HttpStreamResetException) {
      return "stream reset";
    }
    boolean malformed =
        thrown instanceof HttpException
            || thrown instanceof MalformedChunkCodingException
            || thrown instanceof MessageConstraintException
            || thrown instanceof H2ConnectionException;
    return malformed ? "invalid response" : "network error";
  }
}
