package dev.hrrs.replayer;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/**
 * Sees each request when its turn has come, and later its live response. It is called from several
 * threads, and must not block.
 */
@FunctionalInterface
public interface Interceptor {
  /** The request comes with its recorded response, and with an id that is unique in the run. */
  Ticket intercept(HttpRequestRecord request);

  /**
   * One request's passage.
   *
   * @param request what to send, or nothing to filter it out. It must complete in bounded time; a
   *     failure ends the run.
   * @param onResponse hears of the live response, before any request that waits for this one is
   *     intercepted
   */
  record Ticket(
      CompletionStage<Optional<HttpRequestRecord>> request,
      Consumer<RecordedResponse> onResponse) {}
}
