package dev.hrrs.replayer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** Short ways to write recorded exchanges, and a target that answers from a list. */
final class Exchanges {
  static final String JSON = "Content-Type: application/json";
  static final String HTML = "Content-Type: text/html";
  static final String FORM = "Content-Type: application/x-www-form-urlencoded";

  private Exchanges() {}

  static Headers headers(String... lines) {
    return Headers.of(
        Arrays.stream(lines)
            .map(line -> line.split(": ", 2))
            .map(pair -> new Header(pair[0], pair[1]))
            .toList());
  }

  static HttpRequestRecord.Builder call(String methodAndUri, String body, String... headerLines) {
    String[] parts = methodAndUri.split(" ", 2);
    return Replays.request(parts[0], parts[1])
        .headers(headers(headerLines))
        .payload(Payload.of(body))
        .response(answer(200, ""));
  }

  static RecordedResponse answer(int status, String body, String... headerLines) {
    return RecordedResponse.of(status, headers(headerLines), Payload.of(body));
  }

  /** Gives these answers in turn, and then empty ones. */
  static ScriptedServer answering(RecordedResponse... answers) throws IOException {
    Iterator<RecordedResponse> next = List.of(answers).iterator();
    return new ScriptedServer(
        (request, reply) -> {
          RecordedResponse live = next.hasNext() ? next.next() : answer(200, "");
          reply.send(
              live.status(),
              new String(live.payload().bytes(), ISO_8859_1),
              live.headers().asList().stream().map(Header::toString).toArray(String[]::new));
        });
  }

  /** Each request's target and body. */
  static List<String> received(ScriptedServer server) {
    return server.requests().stream()
        .map(request -> (request.target() + " " + request.body()).strip())
        .toList();
  }
}
