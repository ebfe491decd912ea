package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Holds the first instance's answer back until the others have confirmed it. */
record EnforcingMode(ShadowInstances shadows) implements Proxy.Mode {
  @Override
  public boolean serve(ClientConnection connection, IncomingRequest incoming)
      throws IOException, InterruptedException {
    if (!shadows.want(incoming)) {
      return new RelayMode(null).serve(connection, incoming);
    }
    HttpMessage request = connection.readWhole(incoming);
    HttpMessage response = null;
    try {
      response =
          request.payload().isComplete() && !ForwardedHeads.asksForUpgrade(request.head())
              ? connection.ask(request)
              : null;
    } catch (IOException failure) {
      connection.gatewayError(failure);
    }
    connection.answer(
        incoming,
        request,
        response != null
                && response.payload().isComplete()
                && shadows.confirm(connection.toRecord(incoming, request, response))
            ? response
            : connection.denial());
    return true;
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return shadows.soFar();
  }

  @Override
  public DiffSummary finish() throws IOException {
    return shadows.finish();
  }
}
