package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.net.spi.http.StreamListener;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Holds the first instance's answer back until the others have confirmed it. */
record EnforcingMode(ShadowInstances shadows) implements ProxyMode {

  @Override
  public StreamListener serve(ClientConnection client, IncomingRequest request) {
    return shadows.want(request)
        ? new Guarded(client, request, shadows)
        : new Relay(client, request, null);
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return shadows.soFar();
  }

  @Override
  public DiffSummary finish() throws IOException {
    return shadows.finish();
  }

  private static final class Guarded extends HeldExchange {

    private final ShadowInstances shadows;

    Guarded(ClientConnection connection, IncomingRequest incoming, ShadowInstances shadows) {
      super(connection, incoming);
      this.shadows = shadows;
    }

    @Override
    void judge(HttpMessage request) {
      new WholeCall(
              connection,
              incoming,
              request,
              response -> confirm(request, response),
              failure -> {
                connection.gatewayError(failure);
                answer(request, connection.denial());
              })
          .open();
    }

    private void confirm(HttpMessage request, HttpMessage response) {
      if (response.payload().isComplete()) {
        charge(response.payload());
        shadows.confirm(
            connection.toRecord(incoming, request, response, System.nanoTime()),
            alike ->
                connection
                    .loop()
                    .execute(() -> answer(request, alike ? response : connection.denial())));
      } else {
        answer(request, connection.denial());
      }
    }
  }
}
