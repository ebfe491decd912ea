package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.message.ProxyEntry;
import dev.hrrs.streams.spi.Messages;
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
  public void serve(MessageClient client, ProxyEntry.Passage passage) {
    client.connection.speak(new HeldConnection(client, passage, this::guard));
  }

  private void guard(HeldConnection client, HttpRequestRecord request) {
    if (Messages.isPush(request)) {
      confirm(client, request);
      return;
    }
    client.run(
        request,
        response -> {
          if (response == null) {
            client.refuse(request, "the first instance did not answer");
          } else {
            confirm(client, client.settle(request, response));
          }
        });
  }

  private void confirm(HeldConnection client, HttpRequestRecord exchange) {
    shadows.confirm(
        exchange,
        alike ->
            client
                .loop()
                .execute(
                    () -> {
                      if (alike) {
                        client.deliver(exchange);
                        client.resume();
                      } else {
                        client.refuse(exchange, "the instances did not answer alike");
                      }
                    }));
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
