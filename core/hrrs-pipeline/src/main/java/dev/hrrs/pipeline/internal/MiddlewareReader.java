package dev.hrrs.pipeline.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.pipeline.spi.Middleware;
import dev.hrrs.streams.spi.HeapEstimate;
import dev.hrrs.streams.spi.HoldingReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a window of records with a middleware, so that one which it drops does not hold up the
 * rest.
 */
public final class MiddlewareReader extends HoldingReader {
  private static final long WINDOW_BYTES = 12 << 20;
  private static final Duration POLL = Duration.ofMillis(20);

  private record Sent(
      HttpRequestRecord record,
      CompletableFuture<Optional<HttpRequestRecord>> result,
      long bytes) {}

  private final HttpRequestRecordReader source;
  private final Middleware middleware;
  private final boolean keepsOrder;

  /** All of the window if the order is kept, and else those that have their result. */
  private final BlockingDeque<Sent> line = new LinkedBlockingDeque<>();

  private int inWindow;
  private @Nullable HttpRequestRecord next;
  private long bytes;
  private long filtered;
  private long rejected;
  private boolean sourceEnded;
  private boolean ended;

  public MiddlewareReader(
      HttpRequestRecordReader source, Middleware middleware, boolean keepsOrder) {
    this.keepsOrder = keepsOrder;
    this.source = source;
    this.middleware = middleware;
  }

  @Override
  protected @Nullable HttpRequestRecord readHeld() throws IOException {
    while (next == null && !ended) {
      step();
    }
    HttpRequestRecord record = next;
    next = null;
    return record;
  }

  @Override
  protected boolean awaitHeld(Duration timeout) throws IOException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (next == null && !ended) {
      if (!step() && System.nanoTime() - deadline >= 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether anything happened. */
  private boolean step() throws IOException {
    boolean hasRoom = !sourceEnded && bytes < WINDOW_BYTES;
    Sent first = line.peek();
    if (first != null && first.result().isDone()) {
      return takeResult();
    }
    if (hasRoom && source.awaitNext(inWindow == 0 ? POLL : Duration.ZERO)) {
      submit(take(source));
      return true;
    }
    if (inWindow == 0 && sourceEnded) {
      middleware.finish();
      ended = true;
    }
    return inWindow > 0 && takeResult();
  }

  private void submit(@Nullable HttpRequestRecord record) {
    if (record == null) {
      sourceEnded = true;
      middleware.endInput();
      return;
    }
    Sent sent = new Sent(record, middleware.submit(record, true).result(), HeapEstimate.of(record));
    inWindow++;
    bytes += sent.bytes();
    if (keepsOrder) {
      line.add(sent);
    } else {
      Future<?> unused = sent.result().whenComplete((result, failure) -> line.add(sent));
    }
  }

  private boolean takeResult() throws IOException {
    try {
      Sent first = line.poll(POLL.toNanos(), TimeUnit.NANOSECONDS);
      if (first == null) {
        return false;
      }
      // It stays in line until its result has been dealt with.
      line.addFirst(first);
      next = first.result().get(POLL.toNanos(), TimeUnit.NANOSECONDS).orElse(null);
      filtered += next == null ? 1 : 0;
    } catch (TimeoutException pending) {
      return false;
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the middleware");
    } catch (ExecutionException failed) {
      if (!(failed.getCause() instanceof RecordRejectedException)) {
        throw new IOException(Text.cause(requireNonNull(failed.getCause())), failed);
      }
      rejected++;
    }
    Receipt receipt = line.element().record().receipt();
    if (next == null) {
      receipt.release();
    } else {
      next = next.withReceipt(receipt);
    }
    bytes -= line.remove().bytes();
    inWindow--;
    return true;
  }

  /** Records that are still with the middleware when a run is stopped count too. */
  @Override
  public Map<String, Long> skipped() {
    ReasonCounts all = new ReasonCounts();
    all.addAll(source.skipped());
    all.add("not valid HTTP", rejected);
    all.add("still with the middleware", inWindow + (next == null ? 0 : 1));
    return all.snapshot();
  }

  @Override
  public long filtered() {
    return source.filtered() + filtered;
  }

  @Override
  public long added() {
    return source.added();
  }

  @Override
  protected void closeSource() throws IOException {
    source.close();
  }
}
