package dev.hrrs.transport.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.streams.spi.ConfirmedWrites;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends records to a receiver. A flush returns once it has acknowledged them all. */
final class TcpWriter implements HttpRequestRecordWriter {
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(1);

  private final SenderThread.Destination destination;
  private final Duration patience;
  private final Base64Line lines = new Base64Line();
  private final ConfirmedWrites acknowledgements;
  private @Nullable SenderThread link;
  private Duration delay = Duration.ZERO;

  TcpWriter(SenderThread.Destination destination, Duration patience) {
    this.destination = destination;
    // Anything shorter could pass between two heartbeats.
    this.patience = Collections.max(List.of(patience, TcpProtocol.HEARTBEAT.multipliedBy(2)));
    acknowledgements = new ConfirmedWrites(destination.toString());
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    byte[] line = lines.encode(record);
    link = link == null ? new SenderThread(destination, delay) : link;
    link.window.add(line);
    await(link, false);
  }

  @Override
  public void flush() throws IOException {
    if (link != null) {
      await(link, true);
    }
  }

  private void await(SenderThread current, boolean all) throws IOException {
    String trouble;
    try {
      trouble = current.window.await(all, patience);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      trouble = "interrupted";
    }
    if (trouble != null) {
      abort();
      delay = PAUSE_AFTER_FAILURE;
      acknowledgements.add(current.window.acknowledged());
      throw acknowledgements.lost(trouble, current.window.unacknowledged(), null);
    }
  }

  @Override
  public void close() throws IOException {
    flush();
    abort();
  }

  @Override
  public void abort() throws IOException {
    try (SenderThread ending = link) {
      link = null;
    }
  }
}
