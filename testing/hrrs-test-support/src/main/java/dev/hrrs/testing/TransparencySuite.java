package dev.hrrs.testing;

import static dev.hrrs.testing.WireClient.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Payload.State;
import dev.hrrs.api.RecordedResponse;
import java.io.ByteArrayInputStream;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What every web stack must pass. Each case runs with and without the recorder, and again from its
 * record, and all three must agree. The application answers with what it saw, in the way that the
 * path names.
 */
public abstract class TransparencySuite {
  protected static final String FORM = "Content-Type: application/x-www-form-urlencoded";
  private static final String MULTIPART = "Content-Type: multipart/form-data; boundary=\"cut\"";
  private static final String ZOE = new String("Zoë".getBytes(UTF_8), ISO_8859_1);
  private static final String PARTS =
      "preamble\r\n--cut\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--cut\r\n"
          + "Content-Disposition: form-data; name=\"f\"; filename=\""
          + ZOE
          + ".bin\"\r\nContent-Type: image/png\r\n\r\n\0\u00ff\r\n\r\n--cut--\r\n";

  protected abstract WireClient bare();

  protected abstract WireClient recorded();

  /** Waits for it. */
  protected abstract HttpRequestRecord nextRecord() throws Exception;

  /**
   * Waits until both applications have failed to read /in/broken, and gives what each was thrown.
   */
  protected abstract List<String> brokenReads() throws Exception;

  /** Lets the recorded application send the next of its /events. */
  protected abstract void releaseEvent();

  protected abstract boolean compresses();

  /** For a stack that never starts on a request whose client has already gone. */
  protected void beforeHangingUp() {}

  /** Null where the stack does not tell it. */
  protected @Nullable String protocol(String spoken) {
    return spoken;
  }

  protected static RecordedResponse responseOf(HttpRequestRecord record) {
    return requireNonNull(record.response());
  }

  /** A container's own error page may hold a stack trace, where the filter rightly shows. */
  private static List<Object> comparable(WireMessage response, boolean ownPage) {
    return ownPage
        ? List.of(response.status())
        : List.of(
            response.firstLine(),
            response.headerLines().stream().filter(line -> !line.startsWith("Date")).toList(),
            response.body());
  }

  private static String octets(Payload payload) {
    return new String(payload.bytes(), ISO_8859_1);
  }

  protected final HttpRequestRecord check(String request) throws Exception {
    return check(request, false);
  }

  protected final HttpRequestRecord check(String request, boolean ownPage) throws Exception {
    WireMessage expected = bare().send(request);
    assertThat(comparable(recorded().send(request), ownPage))
        .isEqualTo(comparable(expected, ownPage));
    HttpRequestRecord record = nextRecord();
    assertThat(responseOf(record).status()).isEqualTo(expected.status());
    assertThat(responseOf(record).payload().state())
        .isEqualTo(ownPage ? State.UNREAD : State.COMPLETE);
    assertThat(octets(responseOf(record).payload())).isEqualTo(ownPage ? "" : expected.body());

    String[] headers =
        record
            .headers()
            .without("Host")
            .without("Content-Length")
            .without("Transfer-Encoding")
            .asList()
            .stream()
            .map(Header::toString)
            .toArray(String[]::new);
    WireMessage replayed =
        bare().call(record.method() + " " + record.uri(), octets(record.payload()), headers);
    assertThat(replayed.status()).isEqualTo(expected.status());
    assertThat(ownPage ? expected.body() : replayed.body()).isEqualTo(expected.body());
    return record;
  }

  @ParameterizedTest
  @ValueSource(strings = {"stream", "bytes", "lines", "reader", "both"})
  protected void theRawBytesAreRecordedHoweverTheyAreRead(String way) throws Exception {
    String body = ZOE + "\r\ntwo\nthree";
    for (String type :
        List.of("text/plain", "text/plain; charset=UTF-8", "application/x-www-form-urlencoded")) {
      assertThat(check(request("POST /in/" + way, body, "Content-Type: " + type)).payload())
          .isEqualTo(Payload.of(body.getBytes(ISO_8859_1)));
    }
  }

  @Test
  protected void whatWasNotReadIsMissingAndUnread() throws Exception {

    assertThat(check(request("POST /in/none", "a=1&b=2", FORM)).payload())
        .isEqualTo(Payload.EMPTY.withState(State.UNREAD, 7));
    assertThat(check(request("POST /in/none", PARTS, MULTIPART)).payload().state())
        .isEqualTo(State.UNREAD);
    assertThat(
            check(request("POST /in/none", "1\r\na\r\n0\r\n\r\n", "Transfer-Encoding: chunked"))
                .payload())
        .isEqualTo(Payload.EMPTY.withState(State.UNREAD, 0));
  }

  @Test
  protected void aBodyThatNeverComesIsNotWaitedFor() throws Exception {
    recorded()
        .call(
            "POST /large",
            "",
            FORM,
            "Content-Length: 100",
            "Expect: 100-continue",
            "Connection: close");
    assertThat(nextRecord().payload()).isEqualTo(Payload.EMPTY.withState(State.UNREAD, 100));
  }

  @Test
  protected void chunksAndExpectAreTakenOff() throws Exception {
    assertThat(
            check(
                    request(
                        "PUT /in/stream",
                        "2\r\nab\r\n1\r\nc\r\n0\r\n\r\n",
                        "Transfer-Encoding: chunked"))
                .payload())
        .isEqualTo(Payload.of("abc"));
    assertThat(check(request("PUT /in/stream", "abc", "Expect: 100-continue")).payload())
        .isEqualTo(Payload.of("abc"));
  }

  @Test
  protected void anyMethodAndRepeatedHeadersAreKept() throws Exception {
    HttpRequestRecord record =
        check(
            request("PROPFIND /in/stream?a=%2F+b", "x", "X-Twice: 1", "X-Other: o", "x-twice: 2"));
    assertThat(record.headers().all("X-Twice")).containsExactly("1", "2");
    assertThat(
            List.of(
                record.method(), record.uri(), record.group(), record.client(), record.scheme()))
        .containsExactly("PROPFIND", "/in/stream?a=%2F+b", "in.stream", "127.0.0.1", "http");
    assertThat(record.protocol()).isEqualTo(protocol("HTTP/1.1"));

    check(request("HEAD /in/none", ""));
  }

  @Test
  protected void aClientThatHangsUpFailsTheSameRead() throws Exception {
    for (WireClient deployment : List.of(bare(), recorded())) {
      try (Socket socket = deployment.connect()) {
        socket
            .getOutputStream()
            .write(request("POST /in/broken", "abc", "Content-Length: 10").getBytes(UTF_8));
        beforeHangingUp();
      }
    }
    List<String> thrown = brokenReads();
    assertThat(thrown.get(1)).isEqualTo(thrown.get(0));
    assertThat(nextRecord().payload()).isEqualTo(Payload.of("abc").withState(State.UNREAD, 7));
  }

  @Test
  protected void http2IsRecorded() throws Exception {
    List<String> answers = new ArrayList<>();
    for (WireClient deployment : List.of(bare(), recorded())) {
      HttpClient client = HttpClient.newHttpClient();
      HttpRequest.Builder request =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + deployment.port() + "/in/stream"))
              .header("X-Twice", "1")
              .header("X-Twice", "2");
      client.send(request.build(), HttpResponse.BodyHandlers.ofString());
      HttpResponse<String> response =
          client.send(
              request
                  .POST(
                      HttpRequest.BodyPublishers.ofInputStream(
                          () -> new ByteArrayInputStream(new byte[] {1, 2})))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      answers.add(response.version() + " " + response.body());
    }
    assertThat(answers).containsOnly("HTTP_2 POST [1, 2] 0102");
    Map<String, HttpRequestRecord> records =
        Stream.of(nextRecord(), nextRecord())
            .collect(Collectors.toMap(HttpRequestRecord::method, record -> record));
    HttpRequestRecord posted = requireNonNull(records.get("POST"));
    assertThat(requireNonNull(records.get("GET")).payload()).isEqualTo(Payload.EMPTY);
    assertThat(posted.payload()).isEqualTo(Payload.of(new byte[] {1, 2}));
    assertThat(posted.protocol()).isEqualTo(protocol("HTTP/2.0"));
  }

  @ParameterizedTest
  @CsvSource({"form,X-Late: 1", "form,X-Parse-Early: 1", "none,X-Parse-Early: 1"})
  protected void aParsedFormIsRebuiltApartFromTheQuery(String way, String when) throws Exception {
    for (String charset : List.of("", "; charset=UTF-8")) {
      Payload body =
          check(
                  request(
                      "POST /in/" + way + "?a=query&q%20r=1",
                      "a=x+%26&b=Zo%C3%AB&a=2&e=",
                      FORM + charset,
                      when))
              .payload();
      assertThat(octets(body).split("&", -1))
          .containsExactlyInAnyOrder("a=x+%26", "a=2", "b=Zo%C3%AB", "e=");
      assertThat(body.isComplete()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "parts,X-Late: 1",
    "form,X-Late: 1",
    "parts,X-Parse-Early: 1",
    "none,X-Parse-Early: 1"
  })
  protected void parsedPartsAreRebuiltEvenIfTheApplicationDeletesThem(String way, String when)
      throws Exception {
    Payload body = check(request("POST /in/" + way + "?a=query", PARTS, MULTIPART, when)).payload();
    assertThat(octets(body))
        .containsIgnoringCase("--cut\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n")
        .contains(ZOE + ".bin", "\r\n\r\n\0\u00ff\r\n\r\n--cut");
    assertThat(body.isComplete()).isTrue();
  }

  @Test
  protected void partsThatAreStreamedStayRaw() throws Exception {
    assertThat(octets(check(request("POST /in/stream", PARTS, MULTIPART)).payload()))
        .isEqualTo(PARTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/async", "/async-twice"})
  protected final void anAsynchronousRequestIsRecordedWhenItCompletes(String target)
      throws Exception {
    String body = "0123456789".repeat(20_000);
    assertThat(check(request("POST " + target, body)).payload()).isEqualTo(Payload.of(body));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/writer?UTF-8",
        "/writer?UTF-16",
        "/print",
        "/reset",
        "/large",
        "/redirect",
        "/error?409",
        "/throw-paged",
        "/async-timeout-answered",
        "/throw-late"
      })
  protected void theResponseIsRecordedAsTheClientGotIt(String target) throws Exception {
    assertThat(check(request("GET " + target, "")).uri()).isEqualTo(target);
  }

  @Test
  protected void responseHeadersAndTheDurationAreRecorded() throws Exception {
    RecordedResponse response = responseOf(check(request("GET /writer?UTF-8", "")));
    assertThat(response.headers().all("X-Twice")).containsExactly("1", "2");
    assertThat(response.headers().first("Content-Type"))
        .isEqualToIgnoringCase("text/plain;charset=UTF-8");
    assertThat(response.duration()).isPositive();
  }

  @Test
  protected void aResponseThatTheContainerCompressesIsRecordedPlain() throws Exception {
    WireMessage sent = recorded().call("GET /large", "", "Accept-Encoding: gzip");
    assertThat(sent.header("Content-Encoding")).isEqualTo(compresses() ? "gzip" : "");
    RecordedResponse response = responseOf(nextRecord());
    assertThat(response.headers().first("Content-Encoding")).isNull();
    assertThat(response.payload().size()).isEqualTo(300_000);
  }

  @Test
  protected void eventsAreNotHeldBack() throws Exception {
    HttpResponse<Stream<String>> response =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .send(
                HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + recorded().port() + "/events"))
                    .build(),
                HttpResponse.BodyHandlers.ofLines());
    // The application waits for each event to have arrived, so one held back would hang the test.
    assertThat(response.body().filter(line -> !line.isEmpty()).peek(line -> releaseEvent()))
        .containsExactly("data: 1", "data: 2");
    assertThat(responseOf(nextRecord()).payload()).isEqualTo(Payload.of("data: 1\n\ndata: 2\n\n"));
  }
}
