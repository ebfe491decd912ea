package dev.hrrs.proxy;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.internal.Message;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Holds the first instance's answer back until the others have confirmed it. */
record Guard(Followers followers) implements Proxy.Mode {
  @Override
  public boolean serve(Visit visit, Incoming incoming) throws IOException, InterruptedException {
    if (!followers.want(incoming)) {
      return new Relay(null).serve(visit, incoming);
    }
    Message request = visit.readWhole(incoming);
    Message response = null;
    try {
      response =
          request.payload().isComplete() && !Heads.asksForUpgrade(request.head())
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
