package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.message.ProxyEntry;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Lets each exchange stream through, and then hands it to the shadows, if there are any. */
record RelayMode(@Nullable ShadowInstances shadows) implements ProxyMode {

  @Override
  public StreamListener serve(ClientConnection connection, IncomingRequest request) {
    return new Relay(
        connection, request, shadows != null && shadows.want(request) ? shadows : null);
  }

  @Override
  public void serve(MessageClient client, ProxyEntry.Passage passage) {
    MessageTap tap =
        new MessageTap(client.connection, passage.upstream(), passage.decoder(), client.output);
    client.connection.speak(tap.ofClient());
    passage.upstream().speak(tap.ofServer());
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return shadows == null ? null : shadows.soFar();
  }

  @Override
  public @Nullable DiffSummary finish() throws IOException {
    return shadows == null ? null : shadows.finish();
  }
}
