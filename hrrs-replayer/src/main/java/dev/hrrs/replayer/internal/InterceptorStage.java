package dev.hrrs.replayer.internal;

import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.CallSender;
import dev.hrrs.replayer.spi.SendCheck;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Passes each call through an interceptor on its way to the sender. */
record InterceptorStage(Interceptor interceptor, CallSender sender) implements Consumer<Call> {
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The handler takes both outcomes.
  public void accept(Call call) {
    if (call.isAwaited()) {
      sender.send(call);
      return;
    }
    long start = System.nanoTime();
    Interceptor.Ticket ticket =
        interceptor.intercept(call.outgoing().toBuilder().id(call.id()).build());
    call.keep(Call.Keep.BODY);
    call.firstWhenFinished(
        done -> Optional.ofNullable(done.liveResponse()).ifPresent(ticket.onResponse()));
    ticket
        .request()
        .whenComplete(
            (request, failure) -> {
              if (failure != null && !(failure instanceof RecordRejectedException)) {
                sender.engineFailed(
                    failure instanceof CompletionException && failure.getCause() != null
                        ? failure.getCause()
                        : failure);
              }
              if (failure != null
                  || request.isEmpty()
                  || SendCheck.objection(request.get()) != null) {
                call.drop();
                return;
              }
              call.addLag(System.nanoTime() - start);
              call.rewrite(request.get());
              sender.send(call);
            });
  }
}
