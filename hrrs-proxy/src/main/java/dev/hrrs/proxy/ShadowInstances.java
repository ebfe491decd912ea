package dev.hrrs.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.replayer.spi.SendCheck;
import dev.hrrs.streams.spi.RecordQueue;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The instances behind the first. They get its exchanges as a live recording, so correlation gives
 * each its own cookies and tokens.
 */
final class ShadowInstances {
  private static final String BEHIND = "the other instances were behind";
  private static final int CONNECTIONS = 64;
  private static final long QUEUE_BYTES = 16 << 20;
  private static final Duration DRAIN = Duration.ofSeconds(5);

  private final RecordQueue copies =
      new RecordQueue("proxy", ReadOptions.DEFAULTS.silenced(), QUEUE_BYTES).droppingAs(BEHIND);
  private final Map<String, CompletableFuture<Boolean>> awaited = new ConcurrentHashMap<>();
  private final FutureTask<DiffSummary> comparison;
  private final LongAdder offered = new LongAdder();
  private final LongAdder leftOut = new LongAdder();
  private final LongAdder notCopied = new LongAdder();
  private final BiPredicate<String, String> copied;
  private final Diff diff;
  private final Duration timeout;

  ShadowInstances(Diff diff, ProxySettings settings) {
    this.diff = diff;
    this.copied = settings.copied();
    this.timeout = settings.timeout();
    diff.following(
            (id, alike) ->
                Optional.ofNullable(awaited.get(id)).ifPresent(verdict -> verdict.complete(alike)))
        .replaying(
            replayer -> {
              Optional.ofNullable(settings.clientTls()).ifPresent(replayer::tls);
              Optional.ofNullable(settings.via()).ifPresent(replayer::via);
              replayer
                  .httpVersions(settings.httpVersions())
                  .connections(CONNECTIONS)
                  .originalHost(true)
                  .timeout(timeout)
                  .maxPayloadSize(settings.maxPayloadBytes())
                  .reorderWindow(Duration.ZERO, 0)
                  .skipHandler(this::deny);
            });
    comparison = new FutureTask<>(() -> diff.run(() -> copies));
    Thread thread = new Thread(comparison, "hrrs-followers");
    thread.setDaemon(true);
    thread.start();
  }

  /** What is not sent gets no verdict, and its client must not wait for one. */
  private void deny(Skip skip) {
    awaited.forEach(
        (id, verdict) -> {
          if (skip.place().equals(SendCheck.placeOf(id))) {
            verdict.complete(false);
          }
        });
  }

  /** Counts the requests that they don't get. */
  boolean want(IncomingRequest request) {
    boolean wanted = copied.test(request.head().method(), request.head().target());
    notCopied.add(wanted ? 0 : 1);
    return wanted;
  }

  @Nullable DiffSummary soFar() {
    DiffSummary summary = diff.soFar();
    return summary == null ? null : withNotCopied(summary);
  }

  /**
   * Counts a message that they can't be given, since an earlier one of its connection was dropped.
   */
  void leaveOut() {
    leftOut.increment();
  }

  boolean send(HttpRequestRecord record) {
    offered.increment();
    return RecordQueue.Offer.QUEUED
        == copies.offer(
            record.kind() != RecordKind.HTTP
                ? record
                : record.toBuilder()
                    .headers(
                        ForwardedHeads.forwarded(
                            record.headers(),
                            String.valueOf(record.client()),
                            String.valueOf(record.scheme())))
                    .build());
  }

  /** Tells {@code outcome}, on any thread, whether every one of them answers as the first did. */
  @SuppressWarnings("FutureReturnValueIgnored") // The verdict never fails.
  void confirm(HttpRequestRecord record, Consumer<Boolean> outcome) {
    CompletableFuture<Boolean> verdict = new CompletableFuture<>();
    awaited.put(record.id(), verdict);
    if (comparison.isDone() || SendCheck.objection(record) != null || !send(record)) {
      verdict.complete(false);
    }
    verdict
        .completeOnTimeout(false, timeout.plusSeconds(1).toNanos(), TimeUnit.NANOSECONDS)
        .thenAccept(
            alike -> {
              awaited.remove(record.id());
              outcome.accept(alike);
            });
  }

  DiffSummary finish() throws IOException {
    copies.close();
    try {
      try {
        return withNotCopied(comparison.get(DRAIN.toNanos(), TimeUnit.NANOSECONDS));
      } catch (TimeoutException behind) {
        diff.stop();
        return withNotCopied(withUnsent(comparison.get()));
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the comparison ended");
    } catch (ExecutionException failed) {
      throw new IOException(Text.cause(requireNonNull(failed.getCause())), failed);
    }
  }

  /** A replay that is stopped does not count what it had not got to. */
  private DiffSummary withUnsent(DiffSummary summary) {
    Accounting counted = summary.accounting();
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(counted.skipped());
    skipped.add(BEHIND, offered.sum() - counted.read());
    return summary.withAccounting(
        new Accounting(counted.delivered(), counted.filtered(), skipped.snapshot()));
  }

  private DiffSummary withNotCopied(DiffSummary summary) {
    Accounting counted = summary.accounting();
    ReasonCounts skipped = new ReasonCounts();
    skipped.addAll(counted.skipped());
    skipped.add(BEHIND, leftOut.sum());
    DiffSummary all =
        summary.withAccounting(
            new Accounting(
                counted.delivered(), counted.filtered() + notCopied.sum(), skipped.snapshot()));
    return counted.read() == 0 && notCopied.sum() > 0
        ? all.withError("nothing was compared: no request was among those to copy")
        : all;
  }
}
