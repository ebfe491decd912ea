package dev.hrrs.net.internal;

import dev.hrrs.net.spi.Deadline;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.StreamByteDistributor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Shares a client connection's window among its streams in turn, and cuts no sliver off a body.
 * Tomcat takes two tiny DATA frames in a row for an attack, and ends the connection.
 */
final class DataFrameDistributor implements StreamByteDistributor {

  private static final int SMALLEST_PIECE = 2 << 10;
  private static final int TURN_BYTES = Http2CodecUtil.DEFAULT_MAX_FRAME_SIZE;

  /**
   * A peer may wait for its window to be used up, so a sliver goes after all, as it does in TCP.
   */
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private record Pending(Http2Stream stream, long bytes, int window) {}

  private final Map<Http2Stream, Pending> pending = new LinkedHashMap<>();
  private final Http2Connection streams;
  private final Deadline patience;
  private boolean holdsBack;
  private boolean overdue;

  DataFrameDistributor(Http2Connection streams, Http2Endpoint endpoint) {
    this.streams = streams;
    patience =
        new Deadline(
            endpoint.connection.loop(),
            () -> {
              overdue = true;
              endpoint.flush();
            });
  }

  @Override
  public void updateStreamableBytes(StreamState state) {
    pending.remove(state.stream());
    if (state.hasFrame() && state.windowSize() >= 0) {
      pending.put(
          state.stream(), new Pending(state.stream(), state.pendingBytes(), state.windowSize()));
    }
  }

  @Override
  public void updateDependencyTree(int child, int parent, short weight, boolean exclusive) {}

  @Override
  public boolean distribute(int maxBytes, Writer writer) {
    int left = maxBytes;
    boolean heldBack = false;
    for (Pending each : List.copyOf(pending.values())) {
      int room = Math.min(left, Math.min(each.window(), TURN_BYTES));
      int piece = piece(each.bytes(), room);
      heldBack |= piece == 0 && room > 0 && each.bytes() > 0;
      // Trailers and the end of a body need no window.
      if ((piece > 0 || each.bytes() == 0) && pending.containsKey(each.stream())) {
        writer.write(each.stream(), piece);
        left -= piece;
      }
    }
    if (!heldBack) {
      patience.clear();
    } else if (!holdsBack) {
      patience.in(PATIENCE_NANOS);
    }
    holdsBack = heldBack;
    overdue = false;
    return left < maxBytes && !pending.isEmpty();
  }

  private int piece(long bytes, int room) {
    if (bytes <= room || overdue) {
      return (int) Math.min(bytes, room);
    }
    int smallest =
        Math.min(SMALLEST_PIECE, streams.remote().flowController().initialWindowSize() / 4);
    long piece = Math.min(room, bytes - smallest);
    return piece < smallest ? 0 : (int) piece;
  }
}
