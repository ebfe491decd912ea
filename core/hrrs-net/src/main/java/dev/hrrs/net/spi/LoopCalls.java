package dev.hrrs.net.spi;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ProtocolException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Lets a thread wait for work on an I/O thread of its own. */
public final class LoopCalls implements Closeable {
  private final Loops loops = new Loops("hrrs-sender", 1);
  public final Loop loop = loops.all().get(0);

  /** Any failure may pass, except one of TLS or of the protocol. */
  public <T> T call(Duration patience, Supplier<CompletableFuture<T>> work) throws IOException {
    return await(
        CompletableFuture.completedFuture(work).thenComposeAsync(Supplier::get, loop), patience);
  }

  public static <T> T await(CompletableFuture<T> result, Duration patience) throws IOException {
    try {
      return result.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException failed) {
      Throwable cause = requireNonNull(failed.getCause());
      throw cause instanceof ProtocolException || cause.getCause() instanceof CertificateException
          ? new IOException(Text.cause(cause), cause)
          : new Retries.TransientException(Text.cause(cause), cause);
    } catch (TimeoutException silent) {
      throw new Retries.TransientException(
          "nothing happened for " + Units.format(patience), silent);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while sending");
    }
  }

  public static Origin.Route route(@Nullable SSLContext tls) {
    return new Origin.Route(Duration.ofSeconds(10), tls, null, null, null);
  }

  @Override
  public void close() {
    loops.drain(Duration.ofSeconds(2));
    loops.close();
  }
}
