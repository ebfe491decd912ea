package dev.hrrs.transport.internal.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.interop.spi.GorPairs;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes records of GoReplay's messages as they arrive. A request and its response may come on
 * different connections.
 */
final class GorPairingReader implements HttpRequestRecordReader {
  private static final int SEPARATOR_BYTES = GorMessages.SEPARATOR.getBytes(UTF_8).length;
  private static final Duration POLL = Duration.ofMillis(20);

  /**
   * A sender doesn't say whether it tracks responses, so until one has come a request waits no
   * longer than this.
   */
  private static final long FIRST_WAIT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final HttpRequestRecordReader messages;
  private final String name;
  private final long waitNanos;
  private final ReadOptions options;
  private final GorPairs pairs = new GorPairs();

  /** Of the requests that {@link #pairs} holds, in its order. */
  private final ArrayDeque<Long> arrivals = new ArrayDeque<>();

  private @Nullable HttpRequestRecord next;
  private boolean responsesCome;
  private boolean ended;

  GorPairingReader(
      HttpRequestRecordReader messages, String name, Duration wait, ReadOptions options) {
    this.messages = messages;
    this.name = name;
    waitNanos = wait.toNanos();
    this.options = options;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (!awaitNext(POLL)) {
      // Each round looks for a request that has waited long enough.
    }
    HttpRequestRecord record = next;
    next = null;
    return record;
  }

  @Override
  public boolean awaitNext(Duration timeout) throws IOException {
    long start = System.nanoTime();
    while (next == null) {
      // What has arrived comes first: after a stall, the response may be just behind.
      boolean quiet = ended || !messages.awaitNext(Duration.ZERO);
      next = pairs.poll(ended || (quiet && hasWaited(1)) || hasWaited(2));
      if (next != null) {
        arrivals.remove();
      } else if (ended) {
        pairs.noteReplayed(options);
        return true;
      } else if (!quiet || messages.awaitNext(timeout.compareTo(POLL) < 0 ? timeout : POLL)) {
        take(messages.read());
      } else if (System.nanoTime() - start >= timeout.toNanos()) {
        return false;
      }
    }
    return true;
  }

  private boolean hasWaited(int times) {
    Long oldest = arrivals.peek();
    return oldest != null
        && System.nanoTime() - oldest
            >= times * (responsesCome ? waitNanos : Math.min(waitNanos, FIRST_WAIT_NANOS));
  }

  private void take(@Nullable HttpRequestRecord frame) throws IOException {
    if (frame == null) {
      ended = true;
      Skip orphans = pairs.orphans(name);
      options.note(
          "responses that came too late for their request, or had none",
          orphans == null ? 0 : orphans.count());
      return;
    }
    byte[] bytes = frame.payload().bytes();
    String place = name + ", from " + frame.client();
    GorMessage message;
    try {
      message =
          GorMessage.parse(
              bytes,
              0,
              bytes.length - SEPARATOR_BYTES,
              options.settings().containsKey(GorMessages.BINARY));
    } catch (IllegalArgumentException damaged) {
      options.skipHandler().skipped(new Skip(place, Skip.DAMAGED, Text.cause(damaged)));
      return;
    }
    String excess = message.headExcess(options);
    if (excess != null) {
      options.skipHandler().skipped(new Skip(place, Skip.TOO_LARGE, excess));
      return;
    }
    pairs.add(message);
    if (message.type() == GorMessage.REQUEST) {
      arrivals.add(System.nanoTime());
    } else {
      responsesCome = true;
    }
  }

  @Override
  public void close() throws IOException {
    messages.close();
  }
}
