package dev.hrrs.net.internal.raw;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Deadline;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.net.spi.message.RawDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A proxy's client, until its TLS is set up and the target has taken its connection. */
final class RawEntrance implements Protocol, Dialer.Callback {
  private final Connection client;
  private final ProxyEntry entry;
  private final Deadline handshake;
  private final ByteArrayOutputStream early = new ByteArrayOutputStream(0);
  private boolean entered;

  RawEntrance(Connection client, ProxyEntry entry) {
    this.client = client;
    this.entry = entry;
    handshake = new Deadline(client.loop(), client::close);
  }

  void start() {

    SSLContext tls = entry.serverTls();
    if (tls == null) {
      connect();
      return;
    }
    SSLEngine engine = tls.createSSLEngine();
    engine.setUseClientMode(false);
    handshake.in(entry.origin().route().connectTimeout().toNanos());
    client.startTls(engine, chosen -> connect());
  }

  private void connect() {
    handshake.cancel();
    entered = true;
    client.setReading(false);
    RawProtocol.connect(entry.origin(), client.loop(), this);
  }

  @Override
  public void connected(Connection upstream) {
    if (!client.isOpen()) {
      upstream.close();
      return;
    }
    client.setReading(true);
    entry.entered(
        new ProxyEntry.Passage() {
          @Override
          public Connection upstream() {
            return upstream;
          }

          @Override
          public MessageDecoder decoder() {
            return new RawDecoder(entry.recorder(), RawProtocol.SCHEME, entry.framing());
          }

          @Override
          public HeldDialogue hold(HeldDialogue.Listener listener) {
            return new RawDialogue(upstream, entry, listener);
          }
        });
    client.redeliver(early.toByteArray());
  }

  @Override
  public void failed(IOException cause) {
    entry.unreachable(cause);
    client.reset();
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    early.write(bytes, from, to - from);
  }

  /** The protocol that takes over hears of it. */
  @Override
  public void onInputEnd() {
    if (!entered) {
      client.close();
    }
  }

  @Override
  public void onDrain() {
    client.closeInStages();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    handshake.cancel();
    if (cause instanceof SSLException) {
      entry.recorder().note("clients failed in the TLS handshake");
    }
  }
}
