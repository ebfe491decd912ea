package dev.hrrs.servlet;

import static dev.hrrs.servlet.Deployment.request;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Payload.State;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.testing.WireMessage;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each case with and without the filter, and again from its record. All three must agree. */
@ParameterizedClass
@EnumSource(Deployment.On.class)
class TransparencyTest {
  private static final String FORM = "Content-Type: application/x-www-form-urlencoded";
  private static final String MULTIPART = "Content-Type: multipart/form-data; boundary=\"cut\"";
  private static final String ZOE = new String("Zoë".getBytes(UTF_8), ISO_8859_1);
  private static final String PARTS =
      "preamble\r\n--cut\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--cut\r\n"
          + "Content-Disposition: form-data; name=\"f\"; filename=\""
          + ZOE
          + ".bin\"\r\nContent-Type: image/png\r\n\r\n\0\u00ff\r\n\r\n--cut--\r\n";

  private static final MemoryOutput output = new MemoryOutput();
  private static final ProbeServlet bareApplication = new ProbeServlet();
  private static final ProbeServlet filteredApplication = new ProbeServlet();
  private static HrrsFilter filter;
  private static Deployment bare;
  private static Deployment filtered;

  private final Deployment.On container;

  TransparencyTest(Deployment.On container) {
    this.container = container;
  }

  @BeforeParameterizedClassInvocation
  static void deploy(Deployment.On container, @TempDir Path directory) throws Exception {
    filter = HrrsFilter.builder().output(output).enabled(true).build();
    bare =
        container.start(
            directory.resolve("bare"), (classes, context) -> install(context, bareApplication));
    filtered =
        container.start(
            directory.resolve("filtered"),
            (classes, context) -> {
              install(context, filteredApplication);
              Deployment.register(context, filter, Map.of());
            });
  }

  private static void install(ServletContext context, ProbeServlet application) {
    Deployment.register(context, application);
    FilterRegistration.Dynamic early = context.addFilter("early", ProbeServlet::parseEarly);
    early.setAsyncSupported(true);
    early.addMappingForUrlPatterns(EnumSet.of(DispatcherType.REQUEST), false, "/*");
  }

  @AfterParameterizedClassInvocation
  static void undeploy() throws IOException {
    bare.close();
    filtered.close();
  }

  @AfterEach
  void eachRequestLeftOneRecordAndNoMemory() {
    assertThat(filter.flush()).isTrue();
    List<HttpRequestRecord> extra = new ArrayList<>();
    output.records.drainTo(extra);
    assertThat(extra).isEmpty();
    assertThat(filter.recorder().getDropped().values()).containsOnly(0L);
    assertThat(List.of(filter.recorder().getMemory(), filter.recorder().getQueue()))
        .containsOnly(0L);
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

  private HttpRequestRecord check(String request) throws Exception {
    return check(request, false);
  }

  private HttpRequestRecord check(String request, boolean ownPage) throws Exception {
    WireMessage expected = bare.send(request);
    assertThat(comparable(filtered.send(request), ownPage))
        .isEqualTo(comparable(expected, ownPage));
    HttpRequestRecord record = output.next();
    assertThat(record.response().status()).isEqualTo(expected.status());
    assertThat(record.response().payload().state())
        .isEqualTo(ownPage ? State.UNREAD : State.COMPLETE);
    assertThat(octets(record.response().payload())).isEqualTo(ownPage ? "" : expected.body());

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
        bare.call(record.method() + " " + record.uri(), octets(record.payload()), headers);
    assertThat(replayed.status()).isEqualTo(expected.status());
    assertThat(ownPage ? expected.body() : replayed.body()).isEqualTo(expected.body());
    return record;
  }

  @ParameterizedTest
  @ValueSource(strings = {"stream", "bytes", "lines", "reader", "both"})
  void theRawBytesAreRecordedHoweverTheyAreRead(String way) throws Exception {
    String body = ZOE + "\r\ntwo\nthree";
    for (String type :
        List.of("text/plain", "text/plain; charset=UTF-8", "application/x-www-form-urlencoded")) {
      assertThat(check(request("POST /in/" + way, body, "Content-Type: " + type)).payload())
          .isEqualTo(Payload.of(body.getBytes(ISO_8859_1)));
    }
  }

  @Test
  void whatWasNotReadIsMissingAndUnread() throws Exception {
    assertThat(check(request("POST /in/part", "abcdefgh")).payload())
        .isEqualTo(Payload.of("abc").withState(State.UNREAD, 5));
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
  void aBodyThatNeverComesIsNotWaitedFor() throws Exception {
    filtered.call(
        "POST /large",
        "",
        FORM,
        "Content-Length: 100",
        "Expect: 100-continue",
        "Connection: close");
    assertThat(output.next().payload()).isEqualTo(Payload.EMPTY.withState(State.UNREAD, 100));
  }

  @Test
  void chunksAndExpectAreTakenOff() throws Exception {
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
  void anyMethodAndRepeatedHeadersAreKept() throws Exception {
    HttpRequestRecord record =
        check(
            request("PROPFIND /in/stream?a=%2F+b", "x", "X-Twice: 1", "X-Other: o", "x-twice: 2"));
    assertThat(record.headers().all("X-Twice")).containsExactly("1", "2");
    assertThat(
            List.of(
                record.method(),
                record.uri(),
                record.group(),
                record.client(),
                record.protocol(),
                record.scheme()))
        .containsExactly(
            "PROPFIND", "/in/stream?a=%2F+b", "in.stream", "127.0.0.1", "HTTP/1.1", "http");
    // Since Servlet 6 {
    assertThat(record.connection()).isNotEmpty();
    // }

    check(request("HEAD /in/none", ""));
  }

  @Test
  void aClientThatHangsUpFailsTheSameRead() throws Exception {
    for (Deployment deployment : List.of(bare, filtered)) {
      try (Socket socket = deployment.connect()) {
        socket
            .getOutputStream()
            .write(request("POST /in/broken", "abc", "Content-Length: 10").getBytes(UTF_8));
      }
    }
    assertThat(filteredApplication.events.take()).isEqualTo(bareApplication.events.take());
    assertThat(output.next().payload()).isEqualTo(Payload.of("abc").withState(State.UNREAD, 7));
  }

  @Test
  void http2IsRecorded() throws Exception {
    List<String> answers = new ArrayList<>();
    for (Deployment deployment : List.of(bare, filtered)) {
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
        Stream.of(output.next(), output.next())
            .collect(Collectors.toMap(HttpRequestRecord::method, record -> record));
    assertThat(records.get("GET").payload()).isEqualTo(Payload.EMPTY);
    assertThat(records.get("POST").payload()).isEqualTo(Payload.of(new byte[] {1, 2}));
    assertThat(records.get("POST").protocol()).isEqualTo("HTTP/2.0");
  }

  @ParameterizedTest
  @CsvSource({"form,X-Late: 1", "form,X-Parse-Early: 1", "none,X-Parse-Early: 1"})
  void aParsedFormIsRebuiltApartFromTheQuery(String way, String when) throws Exception {
    for (String charset : List.of("", "; charset=UTF-8")) {
      Payload body =
          check(
                  request(
                      "POST /in/" + way + "?a=query&q%20r=1",
                      "a=x+%26&b=Zo%C3%AB&a=2&e=",
                      FORM + charset,
                      when))
              .payload();
      assertThat(body.text().split("&", -1))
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
  void parsedPartsAreRebuiltEvenIfTheApplicationDeletesThem(String way, String when)
      throws Exception {
    Payload body = check(request("POST /in/" + way + "?a=query", PARTS, MULTIPART, when)).payload();
    assertThat(octets(body))
        .containsIgnoringCase("--cut\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n")
        .contains(ZOE + ".bin", "\r\n\r\n\0\u00ff\r\n\r\n--cut");
    assertThat(body.isComplete()).isTrue();
  }

  @Test
  void aForwardsOwnQueryIsNoPartOfTheForm() throws Exception {
    assertThat(check(request("POST /forward-form", "a=1", FORM)).payload())
        .isEqualTo(Payload.of("a=1"));
  }

  @Test
  void aBodyThatIsReadTwiceIsRecordedOnce() throws Exception {
    assertThat(check(request("POST /in/twice", "abc", "X-Cache-Early: 1")).payload())
        .isEqualTo(Payload.of("abc"));
  }

  @Test
  void partsThatAreStreamedStayRaw() throws Exception {
    assertThat(octets(check(request("POST /in/stream", PARTS, MULTIPART)).payload()))
        .isEqualTo(PARTS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/async",
        "/async?args",
        "/async-dispatch",
        "/async-dispatch?args",
        "/async-twice",
        "/async-twice?args",
        "/async-listeners"
      })
  void anAsynchronousRequestIsRecordedWhenItCompletes(String target) throws Exception {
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
        "/reset-buffer",
        "/large",
        "/redirect",
        "/error?409",
        "/throw-paged",
        "/forward",
        "/include",
        "/include?/meddling",
        "/async-timeout-answered",
        "/async-timeout-answered?args",
        "/throw-late"
      })
  void theResponseIsRecordedAsTheClientGotIt(String target) throws Exception {
    assertThat(check(request("GET " + target, "")).uri()).isEqualTo(target);
  }

  @ParameterizedTest
  @CsvSource({"/throw,500", "/error?404,404", "/async-timeout,500"})
  void aPageOfTheContainersOwnIsFlaggedAsUnread(String target, int status) throws Exception {
    assertThat(check(request("GET " + target, ""), true).response().status()).isEqualTo(status);
  }

  @Test
  void responseHeadersAndTheDurationAreRecorded() throws Exception {
    RecordedResponse response = check(request("GET /writer?UTF-8", "")).response();
    assertThat(response.headers().all("X-Twice")).containsExactly("1", "2");
    assertThat(response.headers().first("Content-Type"))
        .isEqualToIgnoringCase("text/plain;charset=UTF-8");
    assertThat(response.duration()).isPositive();
  }

  @Test
  void aResponseThatTheContainerCompressesIsRecordedPlain() throws Exception {
    WireMessage sent = filtered.call("GET /large", "", "Accept-Encoding: gzip");
    assertThat(sent.header("Content-Encoding"))
        .isEqualTo(container == Deployment.On.TOMCAT ? "gzip" : "");
    RecordedResponse response = output.next().response();
    assertThat(response.headers().first("Content-Encoding")).isNull();
    assertThat(response.payload().size()).isEqualTo(300_000);
  }

  @Test
  void eventsAreNotHeldBack() throws Exception {
    HttpResponse<Stream<String>> response =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .send(
                HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + filtered.port() + "/events"))
                    .build(),
                HttpResponse.BodyHandlers.ofLines());
    // The application waits for each event to have arrived, so one held back would hang the test.
    assertThat(
            response
                .body()
                .filter(line -> !line.isEmpty())
                .peek(line -> filteredApplication.nextEvent.release()))
        .containsExactly("data: 1", "data: 2");
    assertThat(output.next().response().payload()).isEqualTo(Payload.of("data: 1\n\ndata: 2\n\n"));
  }

  @Test
  void anUpgradeGoesAsItWouldHave() throws Exception {
    List<String> seen = new ArrayList<>();
    for (Deployment deployment : List.of(bare, filtered)) {
      try (Socket socket = deployment.connect()) {
        socket
            .getOutputStream()
            .write(
                request("GET /upgrade", "", "Upgrade: greeting", "Connection: Upgrade")
                    .getBytes(UTF_8));
        int status = new WireMessage(WireMessage.readHead(socket.getInputStream()), "").status();
        seen.add(
            status
                + (status == 101 ? new String(socket.getInputStream().readNBytes(5), UTF_8) : ""));
      }
    }
    assertThat(seen).containsOnly("101hello");
    assertThat(output.next().response().status()).isEqualTo(101);
  }
}
