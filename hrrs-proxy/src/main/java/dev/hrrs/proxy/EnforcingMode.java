package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Holds the first instance's answer back until the others have confirmed it. */
record EnforcingMode(ShadowInstances followers) implements Proxy.Mode {
  @Override
  public boolean serve(ClientConnection visit, IncomingRequest incoming)
      throws IOException, InterruptedException {
    if (!followers.want(incoming)) {
      return new RelayMode(null).serve(visit, incoming);
    }
    HttpMessage request = visit.readWhole(incoming);
    HttpMessage response = null;
    try {
      response =
          request.payload().isComplete() && !ForwardedHeads.asksForUpgrade(request.head())
              ? visit.ask(request)
              : null;
    } catch (IOException failure) {
      visit.gatewayError(failure);
    }
    visit.answer(
        incoming,
        request,
        response != null
                && response.payload().isComplete()
                && followers.confirm(visit.toRecord(incoming, request, response))
            ? response
            : visit.denial());
    return true;
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return followers.soFar();
  }

  @Override
  public DiffSummary finish() throws IOException {
    return followers.finish();
  }
}
