package dev.hrrs.stub.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.streams.spi.StubHeaders;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a call gets.
 *
 * @param problem null unless the call has no recorded answer, and so gets 502
 */
public record StubAnswer(RecordedResponse response, @Nullable String problem) {
  static StubAnswer refusing(String problem) {
    return new StubAnswer(
        RecordedResponse.of(
            502,
            Headers.of("Content-Type", "text/plain; charset=utf-8"),
            Payload.of("hrrs: " + problem + "\n")),
        problem);
  }

  /** With the headers that frame a body made to fit it. */
  static StubAnswer of(RecordedResponse recorded, String method) {
    if (recorded.payload().state() == Payload.State.CUT
        || recorded.payload().state() == Payload.State.REMOVED) {
      return refusing(
          "the answer's body was "
              + (recorded.payload().state() == Payload.State.CUT ? "cut" : "removed")
              + " when it was recorded");
    }
    Set<String> options = HttpSyntax.connectionOptions(recorded.headers());
    Headers headers =
        Headers.of(
            recorded.headers().asList().stream()
                .filter(
                    header ->
                        !HttpSyntax.isHopByHop(header, options)
                            && HttpSyntax.isToken(header.name())
                            && header.value().indexOf('\n') < 0
                            && header.value().indexOf('\r') < 0)
                .toList());
    return new StubAnswer(
        recorded
            .withHeaders(
                method.equals("HEAD") || headers.first("Content-Length") == null
                    ? headers
                    : headers.with("Content-Length", Integer.toString(recorded.payload().size())))
            .withPayload(recorded.payload().withState(Payload.State.COMPLETE, 0)),
        null);
  }

  /** Null unless the recorded call failed, as this one then must. */
  public @Nullable IOException failure() {
    String kind = response.headers().first(StubHeaders.FAILURE);
    return kind == null
        ? null
        : switch (kind) {
          case "timeout" -> new SocketTimeoutException("timed out, as it did in the recording");
          case "connect" -> new ConnectException("could not connect, as in the recording");
          default -> new IOException("the connection failed, as it did in the recording");
        };
  }
}
