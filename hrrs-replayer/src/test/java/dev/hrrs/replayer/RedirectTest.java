package dev.hrrs.replayer;

import static dev.hrrs.replayer.Replays.get;
import static dev.hrrs.replayer.Replays.replay;
import static dev.hrrs.replayer.Replays.request;
import static dev.hrrs.replayer.Replays.serial;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Payload;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedirectTest {
  private static ScriptedServer redirecting(int status, String location) throws IOException {
    return new ScriptedServer(
        (request, reply) ->
            reply.send(
                request.target().startsWith("/dir/start") && !request.target().endsWith("?again")
                    ? status
                    : 200,
                "",
                "Location: "
                    + location.replace("SELF", "127.0.0.1:" + reply.socket().getLocalPort())));
  }

  @ParameterizedTest
  @CsvSource({
    "NONE,GET,302,",
    "DEFAULT,GET,301,GET",
    "DEFAULT,HEAD,302,HEAD",
    "DEFAULT,POST,302,",
    "DEFAULT,POST,307,",
    "DEFAULT,POST,303,GET",
    "LAX,POST,302,GET",
    "LAX,DELETE,301,GET",
    "LAX,POST,307,POST body",
    "LAX,PUT,302,"
  })
  void theStrategyDecides(Redirects strategy, String method, int status, String followedAs)
      throws IOException {
    try (ScriptedServer server = redirecting(status, "/next")) {
      Replays.Outcome outcome =
          replay(
              serial(server).redirects(strategy),
              request(method, "/dir/start").payload(Payload.of("body")));
      assertThat(outcome.outcomes()).containsExactly(followedAs == null ? "" + status : "200");
      assertThat(
              server.requests().stream()
                  .skip(1)
                  .map(next -> (next.firstLine().split(" ", 2)[0] + " " + next.body()).strip()))
          .containsExactlyElementsOf(Stream.ofNullable(followedAs).toList());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "next?a|b#f,/dir/next?a|b",
    "../up,/up",
    "?again,/dir/start?again",
    "http://SELF,/",
    "//SELF/a b,/a%20b"
  })
  void aLocationIsResolvedAgainstTheRequest(String location, String expected) throws IOException {
    try (ScriptedServer server = redirecting(302, location)) {
      replay(serial(server).redirects(Redirects.DEFAULT), get("/dir/start?x"));
      assertThat(server.targets()).containsExactly("/dir/start?x", expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"http://OTHER/x", "//OTHER/x", "http://SELF@OTHER/x", "https://SELF/x"})
  void anotherOriginIsNotFollowed(String location) throws IOException {
    try (ScriptedServer other = new ScriptedServer();
        ScriptedServer server =
            redirecting(302, location.replace("OTHER", "127.0.0.1:" + other.port()))) {
      assertThat(replay(serial(server).redirects(Redirects.LAX), get("/dir/start")).outcomes())
          .containsExactly("302");
      assertThat(other.connections()).isEmpty();
      assertThat(server.requests()).hasSize(1);
    }
  }

  @Test
  void aLoopEndsAfterTenHops() throws IOException {
    try (ScriptedServer server = redirecting(302, "/dir/start")) {
      assertThat(replay(serial(server).redirects(Redirects.DEFAULT), get("/dir/start")).outcomes())
          .containsExactly("302");
      assertThat(server.requests()).hasSize(11);
    }
  }
}
