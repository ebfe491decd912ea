package dev.hrrs.recorder.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.streams.spi.Threads;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.util.function.Consumer;

/** One call that is being recorded. Its adapter tells it what passes, and it ends once. */
public final class OutgoingCall {
  private final ExchangeParts parts;
  private final String authority;
  private final Consumer<ExchangeParts> onEnd;

  OutgoingCall(ExchangeParts parts, String authority, Consumer<ExchangeParts> onEnd) {
    this.parts = parts;
    this.authority = authority;
    this.onEnd = onEnd;
    sent(Headers.EMPTY);
  }

  public ExchangeParts parts() {
    return parts;
  }

  public void sent(Headers headers) {
    parts.requestHeaders(headers.with("Host", authority));
  }

  public OutputStream teeRequest(OutputStream out) {
    // A client that tries again writes the body again.
    parts.requestBody().restart();
    return new FilterOutputStream(out) {
      @Override
      public void write(int value) throws IOException {
        out.write(value);
        parts.requestBody().append(value);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        out.write(bytes, offset, length);
        parts.requestBody().append(bytes, offset, length);
      }
    };
  }

  /**
   * The call ends with this stream. The stream keeps the {@code holder} of {@link
   * #endWhenUnreachable} reachable.
   */
  public InputStream teeResponse(InputStream in, Object holder) {
    return new ResponseTee(in, this, holder);
  }

  /** A response that is never read or closed must not keep its share of the memory. */
  public void endWhenUnreachable(Object holder) {
    Abandoned.CLEANER.register(holder, this::end);
  }

  /** With what has been seen so far. */
  public void end() {
    if (parts.finish()) {
      onEnd.accept(parts);
    }
  }

  /** The stubs fail the same call in the same way. */
  public void fail(Throwable failure) {
    String kind = "io";
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < 10; cause = cause.getCause(), depth++) {
      // Each client has a class of its own for a timeout.
      String name = cause.getClass().getSimpleName();
      kind =
          name.contains("Timeout")
              ? "timeout"
              : kind.equals("io")
                      && (cause instanceof ConnectException
                          || cause instanceof UnknownHostException
                          || cause instanceof UnresolvedAddressException)
                  ? "connect"
                  : kind;
    }
    parts.fail(kind.equals("timeout") ? 504 : 502, Headers.of(StubHeaders.FAILURE, kind));
    end();
  }

  /** Apart, so that its thread starts only where calls are recorded. */
  private static final class Abandoned {
    static final Cleaner CLEANER = Cleaner.create(Threads.named("hrrs-abandoned-calls"));
  }

  private static final class ResponseTee extends InputStream {
    private final InputStream in;
    private final OutgoingCall call;

    private final Object holder;

    ResponseTee(InputStream in, OutgoingCall call, Object holder) {
      this.holder = holder;
      this.in = in;
      this.call = call;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count;
      try {
        count = in.read(bytes, offset, length);
      } catch (IOException | RuntimeException broken) {
        call.fail(broken);
        throw broken;
      }
      if (count < 0) {
        call.parts.responseEnded();
        call.end();
      } else {
        call.parts.responseBody().append(bytes, offset, count);
      }
      return count;
    }

    @Override
    public int available() throws IOException {
      return in.available();
    }

    @Override
    public void close() throws IOException {
      try {
        call.end();
      } finally {
        Reference.reachabilityFence(holder);
      }
      in.close();
    }
  }
}
