package dev.hrrs.replayer.spi;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.http.StreamResetException;
import dev.hrrs.net.spi.http.UnprocessedException;
import dev.hrrs.replayer.Failure;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.ProtocolException;
import java.nio.channels.ClosedChannelException;
import java.util.Locale;
import javax.net.ssl.SSLException;

/** Sorts exceptions into the few causes that reports count. */
public final class FailureCauses {

  public static final String TIMEOUT = "timeout";

  private FailureCauses() {}

  public static Failure of(IOException thrown) {
    String detail = Text.cause(thrown);
    return new Failure(
        nameOf(thrown),
        detail.contains("PKIX")
            ? "the server's certificate is not trusted ("
                + detail.substring(detail.lastIndexOf(": ") + 1).strip()
                + "); see --ca-cert and --insecure"
            : detail.startsWith("not an SSL/TLS record")
                ? "the server does not speak TLS"
                : detail);
  }

  public static String nameOf(IOException thrown) {
    String message = Text.cause(thrown).toLowerCase(Locale.ROOT);
    if (thrown instanceof InterruptedIOException) {
      return TIMEOUT;
    }
    if (thrown instanceof ConnectException
        || thrown instanceof NoRouteToHostException
        || thrown instanceof BindException) {
      return message.startsWith("the login ")
          ? "login failed"
          : message.contains("refused") ? "connection refused" : "cannot connect";
    }
    if (thrown instanceof SSLException) {
      return "tls";
    }
    if (thrown instanceof StreamResetException || thrown instanceof UnprocessedException) {
      return "stream reset";
    }
    if (thrown instanceof EOFException
        || thrown instanceof ClosedChannelException
        || message.contains("connection reset")
        || message.contains("broken pipe")) {
      return "connection closed";
    }
    return thrown instanceof ProtocolException ? "invalid response" : "network error";
  }
}
