package dev.hrrs.transport.internal.device;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends each record over one connection, which it makes again when that breaks. The peer
 * acknowledges nothing, so a record is written once the system has taken it.
 */
final class LinkWriter extends StoreBatchWriter<List<Link.Message>> {
  /** What is sent of a record. */
  @FunctionalInterface
  interface Encoding {
    List<Link.Message> of(HttpRequestRecord record) throws RecordRejectedException;
  }

  /** After a break, about this much may be sent twice. */
  private static final int CHUNK_BYTES = 16 << 10;

  private final Link.Dialing dialing;
  private final Encoding encoding;
  private final Duration patience;
  private final LoopCalls calls = new LoopCalls();
  private @Nullable Link link;

  /** Sends the bodies. */
  LinkWriter(String name, Link.Dialing dialing, Map<String, String> settings) {
    this(name, dialing, settings, bodies(new OutgoingBody(settings)));
  }

  LinkWriter(String name, Link.Dialing dialing, Map<String, String> settings, Encoding encoding) {
    super(name, StoreAddress.patience(settings));
    this.dialing = dialing;
    this.encoding = encoding;
    patience = StoreAddress.patience(settings);
  }

  @Override
  public boolean isPrompt() {
    return true;
  }

  private static Encoding bodies(OutgoingBody bodies) {
    return record -> {
      if (OutgoingBody.isNoMessage(record)) {
        throw new RecordRejectedException("it is the end of a connection, and no message");
      }
      return List.of(Link.Message.of(record, bodies.of(record)));
    };
  }

  @Override
  protected List<Link.Message> encode(HttpRequestRecord record) throws RecordRejectedException {
    return encoding.of(record);
  }

  @Override
  protected void send(List<Item<List<Link.Message>>> items) throws IOException {
    for (int from = 0, to = 0; from < items.size(); from = to) {
      for (long bytes = 0; to < items.size() && bytes < CHUNK_BYTES; to++) {
        bytes += items.get(to).value().stream().mapToLong(message -> message.body().size()).sum();
      }
      List<Item<List<Link.Message>>> chunk = items.subList(from, to);
      // A link that has closed since the last message is no failure.
      if (link == null || !sendOn(link, chunk)) {
        link = calls.call(patience, () -> dialing.dial(calls.loop));
        if (!sendOn(link, chunk)) {
          throw new Retries.TransientException("the connection was closed", null);
        }
      }
      chunk.forEach(Item::acknowledge);
    }
  }

  private boolean sendOn(Link open, List<Item<List<Link.Message>>> chunk) throws IOException {
    try {
      return calls.call(
          patience,
          () -> {
            CompletableFuture<Boolean> taken = new CompletableFuture<>();
            if (open.isOpen()) {
              chunk.forEach(item -> item.value().forEach(open::send));
              open.connection().flush(taken::complete);
            } else {
              taken.complete(false);
            }
            return taken;
          });
    } catch (IOException stalled) {
      calls.loop.execute(open.connection()::close);
      throw stalled;
    }
  }

  @Override
  protected void disconnect() {
    calls.close();
  }
}
