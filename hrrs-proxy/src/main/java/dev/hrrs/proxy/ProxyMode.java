package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.message.ProxyEntry;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a kind of proxy does with a request. */
interface ProxyMode {

  /** On the connection's loop. What is returned gets the request, from its head on. */
  StreamListener serve(ClientConnection connection, IncomingRequest request);

  /** On the client's loop, once it has logged in. */
  void serve(MessageClient client, ProxyEntry.Passage passage);

  default @Nullable ShadowInstances shadows() {
    return null;
  }

  default @Nullable DiffSummary soFar() {
    return null;
  }

  default @Nullable DiffSummary finish() throws IOException {
    return null;
  }
}
