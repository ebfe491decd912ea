package dev.hrrs.replayer;

import static dev.hrrs.replayer.Exchanges.FORM;
import static dev.hrrs.replayer.Exchanges.HTML;
import static dev.hrrs.replayer.Exchanges.JSON;
import static dev.hrrs.replayer.Exchanges.answer;
import static dev.hrrs.replayer.Exchanges.answering;
import static dev.hrrs.replayer.Exchanges.call;
import static dev.hrrs.replayer.Exchanges.received;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A replay sends the headers and cookies that the recorded client would have sent to the target.
 */
class ClientBehaviourTest {
  private static List<String> cookies(ScriptedServer server) {
    return server.requests().stream().map(request -> request.header("Cookie")).toList();
  }

  @Test
  void whatNamedTheRecordedHostFollowsToTheTargetAndTheOutputShowsIt() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      List<HttpRequestRecord> written =
          Replays.exchanges(
              Replayer.to(server.url() + "/v2").maxSpeed().connections(1),
              call(
                  "POST /a?back=https%3A%2F%2Fshop.test%2Fb",
                  "",
                  "Host: shop.test:443",
                  "Origin: https://shop.test",
                  "Referer: https://shop.test/cart"),
              call(
                  "POST /a",
                  "",
                  "Host: shop.test",
                  "Origin: https://shop.test.example",
                  "Referer: https://other.test/"));
      assertThat(server.requests().get(0).headerLines())
          .contains("Origin: " + server.url(), "Referer: " + server.url() + "/v2/cart");
      assertThat(server.targets().get(0))
          .isEqualTo("/v2/a?back=http%3A%2F%2F127.0.0.1%3A" + server.port() + "%2Fb");
      assertThat(server.requests().get(1).headerLines())
          .contains("Origin: https://shop.test.example", "Referer: https://other.test/");
      assertThat(written.get(0).uri()).isEqualTo(server.targets().get(0));
      assertThat(written.get(0).headers())
          .map(Header::toString)
          .isEqualTo(server.requests().get(0).headerLines());
    }
  }

  @Test
  void aHostThatIsSetGoesAsGivenAndTheOriginFollowsIt() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      Replays.replay(
          Replays.serial(server).setHeader("Host", "www.test"),
          call("POST /", "", "Host: shop.test", "Origin: http://shop.test"));
      assertThat(server.requests().get(0).headerLines())
          .contains("Host: www.test", "Origin: http://www.test");
    }
  }

  @Test
  void withNoRecordedCookiesAClientWaitsForItsLoginAndKeepsItsCookieToItself() throws IOException {
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) ->
                reply.send(
                    200,
                    "",
                    request.target().equals("/login") ? "Set-Cookie: sid=live" : "X: 1"))) {
      Instant later = Replays.START.plusMillis(1);
      Replays.replay(
          Replayer.to(server.url()).maxSpeed(),
          call("POST /login", "password=x", FORM).client("10.0.0.1"),
          call("GET /mine", "").client("10.0.0.1").timestamp(later),
          call("GET /other", "").client("10.0.0.2").timestamp(later));
      assertThat(server.requests())
          .map(request -> request.target() + " " + request.header("Cookie"))
          .containsExactlyInAnyOrder("/login ", "/mine sid=live", "/other ");
    }
  }

  @Test
  void aBrowserWithoutRecordedCookiesKeepsItsOrderAndItsJar() throws IOException {
    try (ScriptedServer server =
        answering(
            answer(
                200,
                "",
                "Set-Cookie: all=1; Path=/",
                "Set-Cookie: adm=2; Path=/admin",
                "Set-Cookie: old=3; Expires=Thu, 01-Jan-15 00:00:01 GMT",
                "Set-Cookie: late=4; Path=/; Expires=Fri, 01 Jan 2100 00:00:00 GMT"),
            answer(200, ""),
            answer(200, "", "Set-Cookie: all=; Max-Age=0; Path=/"))) {
      Replays.replay(
          Replayer.to(server.url()).maxSpeed(),
          Stream.of("/login", "/administrator", "/admin/x", "/")
              .map(
                  path ->
                      call("GET " + path, "", "User-Agent: Mozilla/5.0")
                          .response(answer(200, "", HTML))
                          .build())
              .toList());
      assertThat(cookies(server))
          .containsExactly("", "all=1; late=4", "adm=2; all=1; late=4", "late=4");
    }
  }

  @Test
  void aCookieWhoseNameDiffersByInstanceTakesThePlaceOfTheRecordedOne() throws IOException {
    try (ScriptedServer server =
        answering(
            answer(
                200,
                "",
                "Set-Cookie: wp_in_bb22=live2",
                "Set-Cookie: wp_bb22=live1",
                "Set-Cookie: lb=x",
                "Set-Cookie: theme=dark"))) {
      ReplaySummary summary =
          Replays.replay(
                  Replays.serial(server),
                  call("POST /login", "")
                      .response(
                          answer(
                              200,
                              "",
                              "Set-Cookie: wp_aa11=9f2c41d07be3",
                              "Set-Cookie: wp_in_aa11=5b8e03a7c6f1",
                              "Set-Cookie: theme=dark")),
                  call(
                      "GET /",
                      "",
                      "Cookie: wp_aa11=9f2c41d07be3; theme=light; wp_in_aa11=5b8e03a7c6f1"))
              .summary();
      assertThat(cookies(server)).endsWith("wp_bb22=live1; theme=light; wp_in_bb22=live2; lb=x");
      assertThat(summary.correlation().unresolved()).isZero();
    }
  }

  @Test
  void aFollowedRedirectTakesTheCookieThatCameWithIt() throws IOException {
    try (ScriptedServer server =
        answering(answer(303, "", "Location: /home", "Set-Cookie: sid=live"))) {
      Replays.replay(
          Replays.serial(server).redirects(Redirects.DEFAULT), Replays.request("POST", "/login"));
      assertThat(cookies(server)).containsExactly("", "sid=live");
    }
  }

  @Test
  void aFieldIsSetWhereItIsAndAddedNowhere() throws IOException {
    String part = "--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\n%s\r\n--b--";
    try (ScriptedServer server = new ScriptedServer()) {
      Replays.replay(
          Replays.serial(server).correlate(false).setField("password", "a&\"b"),
          call("GET /?password=x&old_password=x", ""),
          call("POST /", "user%5Bpassword%5D=x", FORM),
          call("POST /", "{\"a\":{\"password\":1}}", JSON),
          call("POST /", part.replace("%s", "x"), "Content-Type: multipart/form-data; boundary=b"),
          call("POST /", "a=password", FORM));
      assertThat(received(server))
          .containsExactly(
              "/?password=a%26%22b&old_password=x",
              "/ user%5Bpassword%5D=a%26%22b",
              "/ {\"a\":{\"password\":\"a&\\\"b\"}}",
              "/ " + part.replace("%s", "a&\"b"),
              "/ a=password");
    }
  }

  @Test
  void eachUserAndEachCopyHasAnAccountOfItsOwnAndTooFewAreAnError() throws IOException {
    Accounts accounts =
        Accounts.of(
            List.of("Username", "password"),
            IntStream.range(0, 4).mapToObj(i -> List.of("t" + i, "p" + i)).toList());
    HttpRequestRecord.Builder[] logins =
        Stream.of("ann", "bob", "ann")
            .map(user -> call("POST /" + user, "username=" + user + "&password=x", FORM))
            .toArray(HttpRequestRecord.Builder[]::new);
    try (ScriptedServer server = new ScriptedServer()) {
      Replays.replay(Replays.serial(server).accounts(accounts).multiply(2), logins);
      assertThat(Set.copyOf(received(server)))
          .containsExactlyInAnyOrder(
              "/ann username=t0&password=p0",
              "/ann username=t1&password=p1",
              "/bob username=t2&password=p2",
              "/bob username=t3&password=p3");
      assertThatThrownBy(
              () -> Replays.replay(Replays.serial(server).accounts(accounts).multiply(3), logins))
          .hasMessageContaining("has 4 accounts");
    }
  }

  @Test
  void aFieldIsKnownBehindItsQualifiersButNotInsideText() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      Replays.replay(
          Replays.serial(server).setField("password", "new"),
          call("POST /", "f%3Apassword=x&ctl00%24password=x&note=password%3Dold", FORM));

      assertThat(received(server))
          .containsExactly("/ f%3Apassword=new&ctl00%24password=new&note=password%3Dold");
    }
  }

  @Test
  void anAccountThatAUserMakesForAnotherIsNoLogin() throws IOException {
    Accounts accounts = Accounts.of(List.of("username", "password"), List.of(List.of("t0", "p0")));
    RecordedResponse session = answer(200, "", "Set-Cookie: sid=9f2c41d07be3");
    try (ScriptedServer server = answering(session)) {
      Replays.replay(
          Replays.serial(server).accounts(accounts),
          call("POST /login", "username=ann&password=x", FORM).response(session),
          call("POST /users", "username=bob&password=y", FORM, "Cookie: sid=9f2c41d07be3"));

      assertThat(received(server))
          .containsExactly("/login username=t0&password=p0", "/users username=bob&password=y");
    }
  }

  @Test
  void aFirstRowThatNamesNoFieldIsNotShown() throws IOException {
    Accounts headless = Accounts.of(List.of("ann", "hunter2"), List.of(List.of("bob", "p0")));
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(
              Replays.replay(
                      Replays.serial(server).accounts(headless),
                      call("POST /login", "username=ann", FORM))
                  .summary()
                  .warnings())
          .singleElement()
          .asString()
          .contains("no account was used")
          .doesNotContain("hunter2");
    }
  }
}
