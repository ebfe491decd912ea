package dev.hrrs.proxy;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.Tunnel;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.OversizeException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Records the messages of a connection whose bytes pass through unchanged. A stream that it can't
 * read only goes unrecorded.
 */
final class MessageTap {
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private final MessageDecoder decoder;
  private final MessageOutput output;
  private final Deadline tick;
  private final Connection client;
  private final Connection server;
  private boolean ticking;
  private boolean ended;
  private int closedEnds;

  MessageTap(Connection client, Connection server, MessageDecoder decoder, MessageOutput output) {
    this.client = client;
    this.server = server;
    this.decoder = decoder;
    this.output = output;
    tick = new Deadline(client.loop(), this::tick);
  }

  Protocol ofClient() {
    return new End(new Tunnel(client, server), true);
  }

  Protocol ofServer() {
    return new End(new Tunnel(server, client), false);
  }

  private void tick() {
    ticking = !ended && decoder.tick(ConnectionRecorder.nowMicros());
    if (ticking) {
      tick.in(TICK_NANOS);
    }
  }

  /** Returns false if the connection has been refused. */
  private boolean read(boolean fromClient, byte[] bytes, int from, int to) {
    try {
      if (fromClient) {
        decoder.fromClient(bytes, from, to, ConnectionRecorder.nowMicros());
      } else {
        decoder.fromServer(bytes, from, to, ConnectionRecorder.nowMicros());
      }
    } catch (OversizeException lie) {
      output.note("connections were closed, since a message stated a length past the limit");
      end(false);
      client.closeInStages();
      server.closeInStages();
      return false;
    } catch (ProtocolException | RuntimeException unreadable) {
      output.note(
          "connections were not recorded to their end, since "
              + (unreadable instanceof ProtocolException
                  ? Text.cause(unreadable)
                  : "they could not be read"));
      end(false);
    }
    if (!ticking && !ended) {
      ticking = true;
      tick.in(TICK_NANOS);
    }
    return true;
  }

  private void end(boolean whole) {
    if (!ended) {
      ended = true;
      tick.cancel();
      decoder.end(ConnectionRecorder.nowMicros(), whole);
      output.flush();
    }
  }

  private final class End implements Protocol {
    private final Tunnel tunnel;
    private final boolean isClient;
    private boolean inputEnded;

    End(Tunnel tunnel, boolean isClient) {
      this.tunnel = tunnel;
      this.isClient = isClient;
    }

    @Override
    public void onBytes(byte[] bytes, int from, int to) {
      if (ended || read(isClient, bytes, from, to)) {
        tunnel.onBytes(bytes, from, to);
      }
    }

    @Override
    public void onWritable() {
      tunnel.onWritable();
    }

    @Override
    public void onInputEnd() {
      if (isClient && !ended) {
        decoder.clientEnded();
      }
      count();
      tunnel.onInputEnd();
    }

    private void count() {
      closedEnds += inputEnded ? 0 : 1;
      inputEnded = true;
      if (closedEnds == 2) {
        end(true);
      }
    }

    @Override
    public void onDrain() {
      end(true);
      tunnel.onDrain();
    }

    @Override
    public void onClosed(@Nullable IOException cause) {
      end(true);
      tunnel.onClosed(cause);
    }
  }
}
