package dev.hrrs.transport.internal.device;

import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.OversizeException;
import dev.hrrs.streams.spi.TelegramLayout;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Cuts one byte stream into messages, by {@code --telegram} or else by {@code --framing}. */
abstract class StreamCutter {
  /** Hears what it finds, in order. */
  interface Listener {
    void onMessage(Payload body);

    void onSkip(long offset, String reason, String detail);
  }

  /** Reads the settings once, for all the streams of an input. */
  static Function<Listener, StreamCutter> factory(ReadOptions options) {
    TelegramLayout layout = TelegramLayout.of(options.settings());
    String framing = options.settings().get("framing");
    if (layout != null && framing == null) {
      return listener -> new ByTelegram(layout, listener);
    }
    Framing chosen = framing == null ? Framing.DEFAULT : Framing.parse(framing);
    AtomicLong budget = new AtomicLong(Runtime.getRuntime().maxMemory() / 4);
    return listener ->
        new ByFraming(
            chosen, "line".equalsIgnoreCase(framing), budget, options.maxPayloadBytes(), listener);
  }

  /** False once the stream cannot be followed any further. */
  abstract boolean feed(byte[] bytes, int from, int to);

  /** {@code orderly} says that the sender has sent all that it meant to. */
  abstract void end(boolean orderly);

  /** The silence after which {@link #pause} is due, or 0 if silence means nothing. */
  long idleNanos() {
    return 0;
  }

  void pause() {}

  private static final class ByTelegram extends StreamCutter implements TelegramLayout.Listener {
    private final TelegramLayout.Scanner scanner;
    private final StreamCutter.Listener listener;

    ByTelegram(TelegramLayout layout, StreamCutter.Listener listener) {
      this.listener = listener;
      scanner = layout.newScanner(this);
    }

    @Override
    boolean feed(byte[] bytes, int from, int to) {
      return scanner.feed(bytes, from, to);
    }

    @Override
    void end(boolean orderly) {
      if (orderly) {
        scanner.end();
      } else if (scanner.heldBytes() > 0) {
        listener.onSkip(
            -1,
            TelegramLayout.MISFIT,
            "the connection ended " + scanner.heldBytes() + " bytes into a telegram");
      }
    }

    @Override
    public void onTelegram(byte[] bytes, int from, int to, Map<String, Object> fields) {
      listener.onMessage(Payload.adopt(Arrays.copyOfRange(bytes, from, to)));
    }

    @Override
    public void onMisfit(long offset, String detail) {
      listener.onSkip(offset, TelegramLayout.MISFIT, detail);
    }
  }

  private static final class ByFraming extends StreamCutter {
    private final Framing framing;
    private final Framing.@Nullable Cutter cutter;
    private final boolean endMayBeMissing;
    private final AtomicLong budget;
    private final int maxBytes;
    private final Listener listener;
    private @Nullable KeptBody begun;
    private long offset;

    ByFraming(
        Framing framing,
        boolean endMayBeMissing,
        AtomicLong budget,
        int maxBytes,
        Listener listener) {
      this.framing = framing;
      this.cutter = framing.newCutter(maxBytes);
      this.endMayBeMissing = endMayBeMissing;
      this.budget = budget;
      this.maxBytes = maxBytes;
      this.listener = listener;
    }

    @Override
    boolean feed(byte[] bytes, int from, int to) {
      try {
        for (int at = from; at < to; ) {
          int end = cutter == null ? -1 : cutter.endIn(bytes, at, to);
          begun =
              begun == null
                  ? new KeptBody(budget, maxBytes, end < 0 ? HttpStream.UNKNOWN_LENGTH : end - at)
                  : begun;
          begun.append(ByteBuffer.wrap(bytes, at, (end < 0 ? to : end) - at));
          at = end < 0 ? to : end;
          if (end >= 0) {
            finish();
          }
        }
        return true;
      } catch (OversizeException refused) {
        discard(Skip.TOO_LARGE, Text.cause(refused) + "; what follows is not read");
        return false;
      }
    }

    private void finish() {
      KeptBody whole = begun;
      if (whole != null && !whole.isWhole()) {
        discard(
            Skip.TOO_LARGE,
            "a message of "
                + whole.seen()
                + " bytes is over --max-payload-size, or over the memory for messages");
      } else if (whole != null) {
        begun = null;
        offset += whole.seen();
        listener.onMessage(whole.release());
      }
    }

    private void discard(String reason, String detail) {
      listener.onSkip(offset, reason, detail);
      if (begun != null) {
        offset += begun.seen();
        begun.release();
        begun = null;
      }
    }

    @Override
    void end(boolean orderly) {
      if (begun != null && cutter != null && !(orderly && endMayBeMissing)) {
        discard(Skip.DAMAGED, "the bytes end " + begun.seen() + " bytes into a message");
      }
      finish();
    }

    @Override
    long idleNanos() {
      return cutter == null ? TimeUnit.MICROSECONDS.toNanos(framing.idleMicros()) : 0;
    }

    @Override
    void pause() {
      finish();
    }
  }
}
