package dev.hrrs.stub;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StubServerTest {
  private static final Instant THEN = Instant.parse("2024-03-01T10:00:00Z");
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final List<HttpRequestRecord> recording = new ArrayList<>();
  private final List<String> problems = new CopyOnWriteArrayList<>();
  private StubServer server;

  private static String json(String text) {
    return text.replace('\'', '"');
  }

  private HttpRequestRecord.Builder exchange(
      String id, String method, String uri, String body, String answer) {
    Headers json = Headers.of("Content-Type", "application/json");
    return HttpRequestRecord.builder()
        .id(id)
        .timestamp(THEN)
        .method(method)
        .uri(uri)
        .headers(json.plus("Host", "pay.test"))
        .payload(Payload.of(json(body)))
        .response(RecordedResponse.of(200, json, Payload.of(json(answer))));
  }

  private void recordCall(
      @Nullable String parent, String method, String uri, String body, String answer) {
    recording.add(
        exchange("c" + recording.size(), method, uri, body, answer)
            .direction(Direction.OUTGOING)
            .parent(parent)
            .build());
  }

  private void start() throws IOException {
    server =
        new StubServer(
            HttpRequestRecordReader.of(recording),
            new StubServer.Options(
                StubServer.Options.onPort(0).address(), null, false, 1 << 20, 100, problems::add));
  }

  @AfterEach
  void stop() {
    if (server != null) {
      server.close();
    }
  }

  /** Its status and its body. */
  private String call(String method, String uri, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + uri))
            .method(method, HttpRequest.BodyPublishers.ofString(json(body)))
            .header("Content-Type", "application/json");
    HttpResponse<String> response =
        client
            .sendAsync(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    return response.statusCode() + " " + response.body().replace('"', '\'');
  }

  @Test
  void orderClocksAndFreshIdsDoNotMatterAndAnEchoedIdIsEchoedAnew() throws IOException {
    UUID old = UUID.randomUUID();
    recordCall(
        null,
        "POST",
        "/charges?a=1&b=2",
        "{'ref':'" + old + "','cents':5,'at':'" + THEN + "','millis':" + THEN.toEpochMilli() + "}",
        "{'ref':'" + old + "','ok':true}");
    start();
    UUID fresh = UUID.randomUUID();
    Instant now = Instant.now();
    assertThat(
            call(
                "POST",
                "/charges?b=2&a=1",
                "{'millis':"
                    + now.toEpochMilli()
                    + ", 'at':'"
                    + now
                    + "', 'cents':5, 'ref':'"
                    + fresh
                    + "'}"))
        .isEqualTo("200 {'ref':'" + fresh + "','ok':true}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "POST|/charges|{'cents':6,'born':'1990-01-02'}|$.cents",
        "POST|/charges|{'cents':'5','born':'1990-01-02'}|$.cents",
        "POST|/charges|{'cents':5,'born':'1990-01-03'}|$.born",
        "POST|/charges|{'cents':5}|$.born",
        "POST|/charges?dry=1|{'cents':5,'born':'1990-01-02'}|dry",
        "PUT|/charges|{'cents':5,'born':'1990-01-02'}|method"
      })
  void nothingIsGuessed(String method, String uri, String body, String difference)
      throws IOException {
    recordCall(null, "POST", "/charges", "{'cents':5,'born':'1990-01-02'}", "{}");
    start();
    assertThat(call(method, uri, body))
        .startsWith("502")
        .contains("the nearest is POST pay.test/charges", difference);
    assertThat(server.unmatched()).isOne();
    assertThat(problems).hasSize(1);
  }

  @Test
  void anIdThatTheApplicationWasGivenIsNotFresh() throws IOException {
    UUID account = UUID.randomUUID();
    recording.add(exchange("r", "POST", "/pay", "{'account':'" + account + "'}", "{}").build());
    recordCall("r", "POST", "/charges", "{'account':'" + account + "'}", "{}");
    start();
    assertThat(call("POST", "/charges", "{'account':'" + UUID.randomUUID() + "'}"))
        .startsWith("502");
    assertThat(call("POST", "/charges", "{'account':'" + account + "'}")).startsWith("200");
  }

  @Test
  void aRecordingWithoutCallsIsServedWholeWithRepeatsInOrderAlsoAsAProxy() throws IOException {
    recording.add(exchange("a", "GET", "/job", "", "'queued'").build());
    recording.add(exchange("b", "GET", "/job", "", "'done'").build());
    start();
    assertThat(call("GET", "/job", "")).isEqualTo("200 'queued'");
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      for (String host : List.of("pay.test", "other.test")) {
        socket
            .getOutputStream()
            .write(
                ("GET http://" + host + "/job HTTP/1.1\r\nHost: " + host + "\r\n\r\n")
                    .getBytes(UTF_8));
        assertThat(WireMessage.read(socket.getInputStream()).body())
            .contains(host.equals("pay.test") ? "done" : "no recorded answer");
      }
    }
  }

  @Test
  void eachRequestGetsItsOwnAnswersAndASecondChargeIsReported() throws IOException {
    for (int n = 0; n < 40; n++) {
      recordCall("r" + n, "POST", "/charges", "{'cents':5}", "{'n':" + n + "}");
    }
    start();
    IntStream.range(0, 40)
        .map(n -> 39 - n)
        .parallel()
        .forEach(
            n ->
                assertThat(
                        call("POST", "/charges", "{'cents':5}", StubHeaders.RECORD, "r" + n + ";x"))
                    .isEqualTo("200 {'n':" + n + "}"));
    assertThat(call("POST", "/charges", "{'cents':5}", StubHeaders.RECORD, "r7;x"))
        .startsWith("502");
    assertThat(call("POST", "/charges", "{'cents':5}", StubHeaders.RECORD, "r7;y"))
        .isEqualTo("200 {'n':7}");
    assertThat(
            CallReport.parse(
                    json(call("OPTIONS", "/", "", StubHeaders.REPORT, "r7;x").substring(4))
                        .getBytes(UTF_8))
                .made())
        .extracting(CallReport.Call::answered)
        .containsExactly(true, false);
  }

  @Test
  void anAnswerThatWasCutIsNotPassedOffAsWhole() throws IOException {
    recording.add(
        exchange("a", "GET", "/big", "", "")
            .response(
                RecordedResponse.of(
                    200, Headers.EMPTY, Payload.of("half").withState(Payload.State.CUT, 8)))
            .build());
    start();
    assertThat(call("GET", "/big", "")).startsWith("502").contains("cut");
  }

  @Test
  void chargingOneCardTwiceAndTheOtherNeverShowsInTheReport() throws IOException {
    recordCall("r", "POST", "/charges", "{'card':'A'}", "{}");
    recordCall("r", "POST", "/charges", "{'card':'B'}", "{}");
    start();
    call("POST", "/charges", "{'card':'A'}", StubHeaders.RECORD, "r;x");
    call("POST", "/charges", "{'card':'A'}", StubHeaders.RECORD, "r;x");
    call("POST", "/refunds", "{}");
    assertThat(call("OPTIONS", "/", "", StubHeaders.REPORT, "r;x"))
        .contains("$.card")
        .containsPattern("'untiedUnanswered': ?1");
  }

  @Test
  void aKeyMayDifferButNotAChoiceWithASecretsName() throws IOException {
    recordCall(null, "GET", "/price?token=BTC&api_key=live", "", "1");
    recordCall(null, "GET", "/price?token=ETH&api_key=live", "", "2");
    start();
    assertThat(call("GET", "/price?token=ETH&api_key=test", "")).isEqualTo("200 2");
    assertThat(call("GET", "/price?token=DOGE&api_key=live", "")).startsWith("502");
  }

  @Test
  void xmlIsMatchedByItsValuesAndItsSecretsAreNotShown() throws IOException {
    recordCall(null, "POST", "/soap", "<a x='1' y='2'><password>old</password><n>1</n></a>", "1");
    start();
    assertThat(call("POST", "/soap", "<a y='2' x='1'> <password>hunter2</password> <n>1</n></a>"))
        .isEqualTo("200 1");
    assertThat(call("POST", "/soap", "<a y='2' x='1'><password>hunter2</password><n>2</n></a>"))
        .startsWith("502")
        .contains("/a/n[2]")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "0,0,200",
    "-600,0,200",
    "2592000,2592000,200",
    "2592000,0,502",
    "300,60,502",
    "0,3600,502",
    "-2592000,0,502"
  })
  void aTimeMustLieAsFarFromItsCallAsItDid(long recordedSeconds, long liveSeconds, String status)
      throws IOException {
    recordCall(null, "POST", "/hold", "{'until':'" + THEN.plusSeconds(recordedSeconds) + "'}", "1");
    start();
    assertThat(call("POST", "/hold", "{'until':'" + Instant.now().plusSeconds(liveSeconds) + "'}"))
        .startsWith(status);
  }
}
