package dev.hrrs.replayer;

import static dev.hrrs.replayer.Exchanges.JSON;
import static dev.hrrs.replayer.Exchanges.answer;
import static dev.hrrs.replayer.Exchanges.call;
import static dev.hrrs.replayer.Exchanges.headers;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrelationTest {
  /**
   * Replays a request that gets these two answers and then another, and returns how that one
   * arrived.
   */
  private static WireMessage after(
      RecordedResponse recorded, RecordedResponse live, HttpRequestRecord.Builder next)
      throws IOException {
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) ->
                reply.send(
                    live.status(),
                    new String(live.payload().bytes(), ISO_8859_1),
                    live.headers().asList().stream()
                        .map(Header::toString)
                        .toArray(String[]::new)))) {
      Replays.replay(
          Replays.serial(server),
          call("POST /api/orders", "{\"qty\":107}", JSON).response(recorded),
          next);
      return server.requests().get(1);
    }
  }

  @Test
  void aTokenIsReplacedInTheEncodingOfEachPlace() throws IOException {
    RecordedResponse recorded = answer(200, "{\"access_token\":\"old+token/1=\"}", JSON);
    RecordedResponse live = answer(200, "{\"access_token\":\"n\\\"w+t&ken/22\"}", JSON);
    WireMessage form =
        after(
            recorded,
            live,
            call(
                "POST /x/old+token%2F1=?t=old%2Btoken%2F1%3D",
                "a=%7e&t=old%2Btoken%2F1%3D",
                "Authorization: Bearer old+token/1=",
                "Cookie: a=1; t=old+token/1=",
                "Content-Type: application/x-www-form-urlencoded"));
    assertThat(form.target()).isEqualTo("/x/n%22w+t%26ken%2F22?t=n%22w%2Bt%26ken%2F22");
    assertThat(form.body()).isEqualTo("a=%7e&t=n%22w%2Bt%26ken%2F22");
    assertThat(form.headerLines())
        .contains("Authorization: Bearer n\"w+t&ken/22", "Cookie: a=1; t=n\"w+t&ken/22");
    assertThat(
            after(recorded, live, call("PUT /y", "{ \"a\": [\"old+token\\/1=\", 1.0] }", JSON))
                .body())
        .isEqualTo("{ \"a\": [\"n\\\"w+t&ken\\/22\", 1.0] }");
  }

  @Test
  void aShortIdIsReplacedOnlyWhereItIsThatId() throws IOException {
    for (boolean inBody : List.of(true, false)) {
      Function<Integer, RecordedResponse> created =
          id ->
              inBody
                  ? answer(201, "{\"data\":{\"id\":" + id + ",\"qty\":107}}", JSON)
                  : answer(201, "", "Location: http://shop.test/api/orders/" + id);
      WireMessage next =
          after(
              created.apply(107),
              created.apply(9),
              call(
                  "PUT /products/107/orders/107.json?qty=107&order_id=107",
                  "{\"id\":107,\"price\":107,\"product\":{\"id\":107}}",
                  JSON,
                  "X-Count: 107"));
      assertThat(List.of(next.target(), next.body(), next.header("X-Count")))
          .containsExactly(
              "/products/107/orders/9.json?qty=107&order_id=9",
              "{\"id\":9,\"price\":107,\"product\":{\"id\":107}}",
              "107");
    }
  }

  @Test
  void hiddenInputsMetaTagsAndTokenHeadersAreLearnedFromACompressedPage() throws IOException {
    Headers gzip = headers("Content-Type: text/html", "Content-Encoding: gzip");
    Function<String, RecordedResponse> page =
        side ->
            RecordedResponse.of(
                200,
                gzip.plus("X-Auth-Token", side + "3"),
                ContentCodings.encode(
                    gzip,
                    ("<meta content='"
                            + side
                            + "1' name=csrf-token>"
                            + "<p>filler".repeat(side.length())
                            + "<input type=hidden name=step value="
                            + side
                            + "&amp;2>")
                        .getBytes(UTF_8)));
    WireMessage next =
        after(
            page.apply("a"),
            page.apply("bb"),
            call(
                "POST /next",
                "step=a%262&other=a%262",
                "X-CSRF-Token: a1",
                "X-Auth-Token: a3",
                "Content-Type: application/x-www-form-urlencoded"));
    assertThat(List.of(next.header("X-CSRF-Token"), next.body(), next.header("X-Auth-Token")))
        .containsExactly("bb1", "step=bb%262&other=a%262", "bb3");
  }

  @Test
  void aCookieIsAlsoKnownWithoutItsEscapes() throws IOException {
    WireMessage next =
        after(
            answer(200, "", "Set-Cookie: XSRF-TOKEN=recorded1%3D"),
            answer(200, "", "Set-Cookie: XSRF-TOKEN=l%2Bive%3D; Path=/"),
            call("GET /", "", "Cookie: XSRF-TOKEN=recorded1%3D", "X-XSRF-TOKEN: recorded1="));
    assertThat(next.headerLines())
        .contains("Cookie: XSRF-TOKEN=l%2Bive%3D", "X-XSRF-TOKEN: l+ive=");
  }

  @Test
  void aListInAnotherOrderAndAnErrorTeachNothingWrong() throws IOException {
    assertThat(
            after(
                    answer(200, "[{\"id\":1},{\"id\":2}]", JSON),
                    answer(200, "[{\"id\":2},{\"id\":1}]", JSON),
                    call("GET /orders/1", ""))
                .target())
        .isEqualTo("/orders/1");
    assertThat(
            after(
                    answer(201, "{\"id\":1}", JSON),
                    answer(500, "{\"id\":77}", JSON),
                    call("GET /orders/1", ""))
                .target())
        .isEqualTo("/orders/1");
    assertThat(
            after(
                    answer(200, "{\"token\":\"a\"}", JSON),
                    answer(200, "{\"token\":\"b\\r\\nX: 1\"}", JSON),
                    call("GET /", "", "X-Token: a"))
                .headerLines())
        .contains("X-Token: a");
  }

  /** Issues its own cookies and ids, and refuses any request that is out of its session's order. */
  private static final class Shop implements ScriptedServer.Script {
    final AtomicInteger ids = new AtomicInteger(new Random().nextInt(1 << 20) + 1000);
    final Map<String, String> expected = new ConcurrentHashMap<>();
    final CountDownLatch together;

    Shop(int loginsAtOnce) {
      together = new CountDownLatch(loginsAtOnce);
    }

    @Override
    public void answer(WireMessage request, ScriptedServer.Reply reply)
        throws IOException, InterruptedException {
      String cookie = request.header("Cookie").replace("lb=node-1234567; ", "");
      int id = ids.incrementAndGet();
      if (request.target().equals("/login")) {
        together.countDown();
        together.await();
        expected.put("sid=s" + id, "POST /orders");
        reply.send(200, "", "Set-Cookie: lb=node-1234567", "Set-Cookie: sid=s" + id);
      } else if (!request.firstLine().startsWith(expected.getOrDefault(cookie, "none") + " ")) {
        reply.send(401, "");
      } else {
        expected.put(
            cookie,
            request.target().equals("/orders")
                ? "GET /orders/" + id
                : request.firstLine().startsWith("GET") ? "DELETE " + request.target() : "none");
        reply.send(
            200,
            "{\"id\":"
                + (request.target().equals("/orders") ? id : request.target().substring(8))
                + "}",
            JSON);
      }
    }
  }

  /** Every user's first order has the id 1. */
  private static List<HttpRequestRecord> visits(int users) {
    List<HttpRequestRecord> records = new ArrayList<>();
    for (String step :
        List.of("POST /login", "POST /orders", "GET /orders/1", "DELETE /orders/1")) {
      for (int user = 0; user < users; user++) {
        records.add(
            (step.endsWith("login")
                    ? call(step, "")
                        .response(
                            answer(
                                200, "", "Set-Cookie: lb=node-1234567", "Set-Cookie: sid=u" + user))
                    : call(step, "", "Cookie: lb=node-1234567; sid=u" + user)
                        .response(answer(200, "{\"id\":1}", JSON)))
                .build());
      }
    }
    return records;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sessionsRunSideBySideEachInItsOrderAndEachCopyOnItsOwn(boolean keyed) throws IOException {
    try (ScriptedServer first = new ScriptedServer(new Shop(60));
        ScriptedServer second = new ScriptedServer(new Shop(60))) {
      ReplayerBuilder replayer =
          Replayer.to(first.url()).target(second.url()).maxSpeed().multiply(3);
      ReplaySummary summary =
          Replays.replay(
                  keyed ? replayer.sessionKey(SessionKey.parse("cookie:sid")) : replayer,
                  visits(20))
              .summary();
      assertThat(summary.total().statuses()).containsExactly(entry(200, 480L));
      assertThat(summary.correlation()).isEqualTo(new Correlation(60, 600, 0, 0, 0));
      assertThat(summary.accounting().read()).isEqualTo(80);
    }
  }

  @Test
  void aSplitKeepsEachSessionWithOneTarget() throws IOException {
    try (ScriptedServer first = new ScriptedServer(new Shop(0));
        ScriptedServer second = new ScriptedServer(new Shop(0))) {
      ReplaySummary summary =
          Replays.replay(
                  Replayer.to(first.url()).target(second.url()).maxSpeed().split(true), visits(40))
              .summary();
      assertThat(summary.total().statuses()).containsExactly(entry(200, 160L));
      assertThat(summary.targets().values())
          .extracting(GroupSummary::requests)
          .containsExactly(80L, 80L);
    }
  }

  @Test
  void eachLoopStartsFreshAndOneConnectionKeepsTheFilesOrder() throws IOException {
    try (ScriptedServer server = new ScriptedServer(new Shop(0))) {
      Iterator<List<HttpRequestRecord>> passes =
          List.of(visits(3), visits(3), List.<HttpRequestRecord>of()).iterator();
      ReplaySummary summary =
          Replays.serial(server)
              .loop(true)
              .build()
              .replay(() -> HttpRequestRecordReader.of(passes.next()));
      assertThat(summary.total().statuses()).containsExactly(entry(200, 24L));
      assertThat(server.requests().subList(12, 24))
          .extracting(request -> request.firstLine().split(" ", 2)[0])
          .isEqualTo(visits(3).stream().map(HttpRequestRecord::method).toList());
    }
  }

  @Test
  void whatCannotBeResolvedIsCountedAndItCanBeTurnedOff() throws IOException {
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(
              Replays.replay(Replays.serial(server), visits(1))
                  .summary()
                  .correlation()
                  .unresolved())
          .isEqualTo(8);
      assertThat(
              Replays.replay(Replays.serial(server), visits(1).subList(2, 4))
                  .summary()
                  .correlation()
                  .unissued())
          .isEqualTo(2);
    }
    try (ScriptedServer server = new ScriptedServer(new Shop(0))) {
      assertThat(Replays.replay(Replays.serial(server).correlate(false), visits(1)).outcomes())
          .containsExactly("200", "401", "401", "401");
    }
  }

  @Test
  void requestsThatStillWaitForTheirSessionAtTheEndAreAccountedFor() throws IOException {
    try (ScriptedServer server = new ScriptedServer(new Shop(2))) {
      ReplaySummary summary =
          Replays.replay(
                  Replayer.to(server.url())
                      .duration(Duration.ofSeconds(1))
                      .timeout(Duration.ofSeconds(4)),
                  visits(1))
              .summary();
      assertThat(summary.accounting())
          .isEqualTo(new Accounting(1, 0, Map.of("still waiting at the end", 3L)));
      assertThat(Gate.parse("p90>1h").judge(summary).finding())
          .contains("3 requests were over a second late");
    }
  }

  @Test
  void onlyAnIdIsTakenForOneEvenInsideText() throws IOException {
    assertThat(
            after(
                    answer(201, "{\"id\":107,\"number\":5,\"total_tokens\":9}", JSON),
                    answer(201, "{\"id\":900,\"number\":77,\"total_tokens\":3}", JSON),
                    call("GET /orders/5?max_tokens=9", ""))
                .target())
        .isEqualTo("/orders/5?max_tokens=9");
    assertThat(
            after(
                    answer(201, "{\"id\":\"51b1f180-0001\"}", JSON),
                    answer(201, "{\"id\":\"77aa0000-0002\"}", JSON),
                    call("POST /graphql", "{\"query\":\"{cart(id:\\\"51b1f180-0001\\\")}\"}", JSON))
                .body())
        .contains("(id:\\\"77aa0000-0002\\\")");
  }

  @Test
  void aClientIdThatAllUsersSendJoinsNoneOfThem() throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    for (String user : List.of("sid=a", "sid=b")) {
      records.add(
          call("GET /authorize?client_id=web1", "")
              .response(answer(200, "", "Set-Cookie: " + user))
              .build());
      records.add(
          call("POST /login", "", "Cookie: " + user)
              .response(answer(302, "", "Location: /authorize?client_id=web1"))
              .build());
    }
    try (ScriptedServer server = new ScriptedServer()) {
      assertThat(Replays.replay(Replays.serial(server), records).summary().correlation().sessions())
          .isEqualTo(2);
    }
  }

  @Test
  void aCookieThatOnlyOneSideRenewsStaysLive() throws IOException {
    Iterator<String> live =
        List.of("Set-Cookie: sid=live1", "X: 1", "Set-Cookie: sid=live2", "X: 1").iterator();
    try (ScriptedServer server =
        new ScriptedServer((request, reply) -> reply.send(200, "", live.next()))) {
      Replays.replay(
          Replays.serial(server),
          call("POST /login", "").response(answer(200, "", "Set-Cookie: sid=a")),
          call("GET /", "", "Cookie: sid=a").response(answer(200, "", "Set-Cookie: sid=b")),
          call("GET /", "", "Cookie: sid=b"),
          call("GET /", "", "Cookie: sid=b"));
      assertThat(server.requests())
          .extracting(request -> request.header("Cookie"))
          .containsExactly("", "sid=live1", "sid=live1", "sid=live2");
    }
  }

  @Test
  void requestsThatOverlappedInTheRecordingOverlapAgain() throws IOException {
    CountDownLatch both = new CountDownLatch(3);
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              both.countDown();
              if (request.target().equals("/")) {
                both.await();
              }
              reply.send(200, "", "Set-Cookie: sid=live");
            })) {
      HttpRequestRecord.Builder slow =
          call("GET /", "", "Cookie: sid=a")
              .response(answer(200, "").withDuration(Duration.ofMillis(200)));
      assertThat(
              Replays.replay(
                      Replayer.to(server.url()),
                      call("POST /login", "").response(answer(200, "", "Set-Cookie: sid=a")),
                      slow,
                      slow)
                  .outcomes())
          .containsOnly("200");
    }
  }

  /** Equal exchanges share one reading, but not what the target made of them. */
  @Test
  void aPageThatRecursGivesEachTimeItsOwnValue() throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    List<RecordedResponse> live = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      records.add(
          call("GET /form", "")
              .response(answer(200, "{\"csrf\":\"9f8a7b6c5d4e3f21\"}", JSON))
              .build());
      records.add(call("POST /save", "{\"csrf\":\"9f8a7b6c5d4e3f21\"}", JSON).build());
      String token = i == 4 ? "9f8a7b6c5d4e3f21" : "0a1b2c3d4e5f678" + i;
      live.add(answer(200, "{\"csrf\":\"" + token + "\"}", JSON));
      live.add(answer(200, ""));
      expected.addAll(List.of("/form", "/save {\"csrf\":\"" + token + "\"}"));
    }
    try (ScriptedServer server = Exchanges.answering(live.toArray(RecordedResponse[]::new))) {
      Replays.replay(Replays.serial(server), records);
      assertThat(Exchanges.received(server)).isEqualTo(expected);
    }
  }
}
