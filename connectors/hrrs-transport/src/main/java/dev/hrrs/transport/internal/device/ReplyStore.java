package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.ReplyChannel;
import dev.hrrs.streams.spi.StoreBatchWriter;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** {@code reply://}: back to the peer that each record came from. */
public final class ReplyStore extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public ReplyStore() {
    super("reply");
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    throw new IllegalArgumentException("reply:// can only be written");
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings) {
    if (!location.toString().equalsIgnoreCase("reply:///")) {
      throw new IllegalArgumentException("reply:// takes no address");
    }
    OutgoingBody bodies = new OutgoingBody(settings);
    return () -> new Replies(bodies, StoreAddress.patience(settings));
  }

  /** An answer leaves at once. A batch only learns how each one went. */
  private static final class Replies extends StoreBatchWriter<CompletableFuture<?>> {
    private final OutgoingBody bodies;
    private final Duration patience;

    Replies(OutgoingBody bodies, Duration patience) {
      super("reply://", patience);
      this.bodies = bodies;
      this.patience = patience;
    }

    @Override
    protected CompletableFuture<?> encode(HttpRequestRecord record) throws RecordRejectedException {
      ReplyChannel peer = ReplyChannel.of(record);
      if (peer == null) {
        throw new RecordRejectedException("it has no peer for reply:// to answer");
      }
      return peer.reply(record, bodies);
    }

    @Override
    protected void send(List<Item<CompletableFuture<?>>> items) {
      long deadline = System.nanoTime() + patience.toNanos();
      for (Item<CompletableFuture<?>> item : items) {
        try {
          LoopCalls.await(
              item.value(), Duration.ofNanos(Math.max(0, deadline - System.nanoTime())));
          item.acknowledge();
        } catch (IOException failure) {
          item.refuse(Text.cause(failure));
        }
      }
    }

    @Override
    protected void disconnect() {}
  }
}
