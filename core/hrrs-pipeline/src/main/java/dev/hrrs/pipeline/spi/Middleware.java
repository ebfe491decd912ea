package dev.hrrs.pipeline.spi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.pipeline.internal.HexProcess;
import dev.hrrs.pipeline.internal.MiddlewareEdits;
import dev.hrrs.pipeline.internal.MiddlewareReader;
import dev.hrrs.streams.spi.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A process that speaks GoReplay's middleware protocol: one message to a line in hexadecimal, each
 * way. It may answer in any order, and drops a message by not echoing it. Any thread may use it.
 */
public final class Middleware implements Closeable {
  private static final byte[] END = new byte[0];

  /** A record whose messages are with the process. */
  public final class Passage {
    private final String id;
    private final long number;
    private final HttpRequestRecord record;
    private final CompletableFuture<Optional<HttpRequestRecord>> result = new CompletableFuture<>();
    private final boolean awaitsResponse;
    private @Nullable GorMessage request;
    private @Nullable GorMessage response;

    /** 0 until it has been written. */
    private volatile long sinceNanos;

    private Passage(String id, long number, HttpRequestRecord record, boolean awaitsResponse) {
      this.id = id;
      this.number = number;
      this.record = record;
      this.awaitsResponse = awaitsResponse;
    }

    /** The record as it came back, or nothing if it did not in time. */
    public CompletableFuture<Optional<HttpRequestRecord>> result() {
      return result;
    }

    /** Shows the process the response that a replay got. */
    public void replayed(RecordedResponse live) {
      // The message bears the time at which the replay's request went.
      HttpRequestRecord sent =
          record.toBuilder()
              .timestamp(Instant.now().minus(requireNonNullElse(live.duration(), Duration.ZERO)))
              .build();
      try {
        outbox.add(
            new Outgoing(
                null, List.of(GorMessage.response(GorMessage.REPLAYED, id, sent, live).toBytes())));
      } catch (RecordRejectedException unspeakable) {
        ignored.incrementAndGet();
      }
    }
  }

  private record Outgoing(@Nullable Passage passage, List<byte[]> messages) {}

  private final String name;
  private final Duration timeout;
  private final HexProcess process;
  private final BlockingQueue<Outgoing> outbox = new LinkedBlockingQueue<>();
  private final Map<String, Passage> byId = new HashMap<>();
  private final TreeMap<Long, Passage> inOrder = new TreeMap<>();
  private final AtomicLong ignored = new AtomicLong();
  private long submitted;
  private long lastEchoed;
  private volatile long writingSinceNanos;
  private volatile long lastEchoNanos;
  private volatile boolean inputEnded;
  private volatile boolean closed;
  private volatile @Nullable IOException failure;

  /** Starts a command line in the system's shell. Its standard error is ours. */
  public Middleware(String command, Duration timeout, @Nullable Path directory) throws IOException {
    this.name = "the middleware " + Text.quote(command);
    this.timeout = timeout;
    process = new HexProcess(name, command, directory);
    for (Runnable task : List.<Runnable>of(this::write, this::read, this::watch)) {
      Threads.start("hrrs-middleware", task);
    }
  }

  /**
   * The records of a reader as the process leaves them, in their order. When they end, so does the
   * process's input.
   */
  public HttpRequestRecordReader filter(HttpRequestRecordReader source) {
    return new MiddlewareReader(source, this, true);
  }

  /** The same in the order of its echoes. */
  HttpRequestRecordReader filterInAnyOrder(HttpRequestRecordReader source) {
    return new MiddlewareReader(source, this, false);
  }

  /**
   * Sends a request and its recorded response. Unless it {@code awaitsResponse}, the result does
   * not wait for that one's echo.
   */
  public synchronized Passage submit(HttpRequestRecord record, boolean awaitsResponse) {
    String id = GorMessage.idOf(record);
    RecordedResponse response = record.response();
    Passage passage =
        new Passage(
            byId.containsKey(id) ? id + "-" + submitted : id,
            ++submitted,
            record,
            awaitsResponse && response != null);
    try {
      if (failure != null) {
        throw failure;
      }
      byte[] request = GorMessage.request(passage.id, record).toBytes();
      outbox.add(
          new Outgoing(
              passage,
              response == null
                  ? List.of(request)
                  : List.of(
                      request,
                      GorMessage.response(GorMessage.RESPONSE, passage.id, record, response)
                          .toBytes())));
      byId.put(passage.id, passage);
      inOrder.put(passage.number, passage);
    } catch (IOException unsent) {
      passage.result.completeExceptionally(unsent);
    }
    return passage;
  }

  /** How many requests came back too late or under an id of their own, and were not used. */
  public long ignored() {
    return ignored.get();
  }

  public void endInput() {
    outbox.add(new Outgoing(null, List.of(END)));
  }

  private void write() {
    try (Closeable input = process::closeInput) {
      for (Outgoing next = outbox.take(); next.messages().get(0).length > 0; next = outbox.take()) {
        writingSinceNanos = System.nanoTime();
        for (byte[] message : next.messages()) {
          process.write(message);
        }
        if (outbox.isEmpty()) {
          process.flush();
        }
        writingSinceNanos = 0;
        if (next.passage() != null) {
          next.passage().sinceNanos = System.nanoTime();
        }
      }
      inputEnded = true;
    } catch (IOException | InterruptedException gone) {
      fail(ending());
    }
  }

  private void read() {
    try {
      process.readAll(this::echoed);
      if (!inputEnded || requireNonNullElse(process.exitCode(timeout), 0) != 0) {
        fail(ending());
      }
      takeAll().forEach(Middleware::settle);
    } catch (IOException | OutOfMemoryError broken) {
      fail(Text.cause(broken));
    }
  }

  private String ending() {
    Integer code = process.exitCode(Duration.ofSeconds(1));
    return name
        + (code == null
            ? " closed its input or its output"
            : " exited with code " + code + (inputEnded ? "" : " before its input ended"));
  }

  private void echoed(GorMessage message) {
    Passage passage;
    synchronized (this) {
      lastEchoNanos = System.nanoTime();
      passage = byId.get(message.id());
      if (passage == null || message.type() == GorMessage.REPLAYED) {
        ignored.addAndGet(message.type() == GorMessage.REQUEST ? 1 : 0);
        return;
      }
      lastEchoed = Math.max(lastEchoed, passage.number);
      // The next one has been waiting in the pipe, and its own time starts now.
      Map.Entry<Long, Passage> next = inOrder.higherEntry(passage.number);
      if (next != null && next.getValue().sinceNanos != 0) {
        next.getValue().sinceNanos = lastEchoNanos;
      }
      if (message.type() == GorMessage.REQUEST) {
        passage.request = message;
      } else {
        passage.response = message;
      }
      if (passage.request == null || (passage.awaitsResponse && passage.response == null)) {
        return;
      }
      remove(passage);
    }
    settle(passage);
  }

  private void remove(Passage passage) {
    byId.remove(passage.id);
    inOrder.remove(passage.number);
  }

  private static void settle(Passage passage) {
    GorMessage request = passage.request;
    passage.result.complete(
        request == null
            ? Optional.empty()
            : Optional.of(
                MiddlewareEdits.merge(
                    passage.record, request, passage.awaitsResponse, passage.response)));
  }

  private void watch() {
    while (!closed) {
      LockSupport.parkNanos(Math.min(timeout.toNanos() / 4 + 1, 20_000_000));
      long blockedSince = writingSinceNanos;
      long now = System.nanoTime();
      // A process may take longer to start than to answer.
      long patience = Math.max(timeout.toNanos(), TimeUnit.SECONDS.toNanos(5));
      if (blockedSince != 0
          && now - blockedSince > patience
          && (lastEchoNanos == 0 || now - lastEchoNanos > patience)) {
        fail(name + " has stopped reading");
      }
      for (Passage late = takeIfLate(now); late != null; late = takeIfLate(now)) {
        settle(late);
      }
    }
  }

  private synchronized @Nullable Passage takeIfLate(long now) {
    Passage oldest = inOrder.isEmpty() ? null : inOrder.firstEntry().getValue();
    if (oldest == null || oldest.sinceNanos == 0 || now - oldest.sinceNanos < timeout.toNanos()) {
      return null;
    }
    remove(oldest);
    return oldest;
  }

  private synchronized List<Passage> takeAll() {
    List<Passage> all = List.copyOf(inOrder.values());
    inOrder.clear();
    byId.clear();
    return all;
  }

  private void fail(String message) {
    synchronized (this) {
      if (failure != null || closed) {
        return;
      }
      failure = new IOException(message);
    }
    takeAll().forEach(passage -> passage.result.completeExceptionally(requireNonNull(failure)));
  }

  /**
   * Ends the process's input, and throws if it failed. One that has answered to the last need not
   * exit by itself.
   */
  public void finish() throws IOException {
    endInput();
    Integer code =
        failure != null
            ? null
            : process.exitCode(
                Duration.ofMillis(
                    lastEchoed == submitted ? 1000 : Math.max(2000, timeout.toMillis())));
    if (code != null ? code != 0 : lastEchoed < submitted) {
      fail(code != null ? ending() : name + " has stopped reading");
    }
    if (failure != null) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  @Override
  public void close() {
    closed = true;
    endInput();
    process.kill();
  }
}
