package dev.hrrs.replayer;

import static dev.hrrs.replayer.Replays.get;
import static dev.hrrs.replayer.Replays.replay;
import static dev.hrrs.replayer.Replays.request;
import static dev.hrrs.replayer.Replays.serial;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FidelityTest {
  private ScriptedServer server;

  @BeforeEach
  void start() throws IOException {
    server = new ScriptedServer((request, reply) -> reply.send(200, "", "Set-Cookie: own=1"));
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  private String ownHost() {
    return "Host: 127.0.0.1:" + server.port();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/a|b/%2F+%zz?x=a+b|c&y={}&", "//double//./../x", "/?", "*"})
  void theTargetIsSentByteForByte(String target) throws IOException {
    replay(serial(server), request("OPTIONS", target));
    assertThat(server.requests())
        .containsExactly(new WireMessage("OPTIONS " + target + " HTTP/1.1\n" + ownHost(), ""));
  }

  @Test
  void headersKeepTheirOrderCaseAndRepeatsAndOnlyHopByHopOnesGo() throws IOException {
    replay(
        serial(server).originalHost(true),
        get("/"),
        request(
                "PURGE",
                "/",
                "x-a",
                "1",
                "Connection",
                "close, X-Private",
                "content-length",
                "99",
                "hOST",
                "shop.test",
                "X-Private",
                "p",
                "Keep-Alive",
                "5",
                "TE",
                "trailers",
                "Transfer-Encoding",
                "chunked",
                "Upgrade",
                "h2c",
                "X-A",
                "2",
                "Empty",
                "")
            .payload(Payload.of("abc")));
    assertThat(server.requests().get(1))
        .isEqualTo(
            new WireMessage(
                "PURGE / HTTP/1.1\nx-a: 1\ncontent-length: 3\nhOST: shop.test\nX-A: 2\nEmpty: ",
                "abc"));
    assertThat(server.connections()).hasSize(1);
  }

  @Test
  void everyByteOfHeadersAndBodiesArrives() throws IOException {
    byte[] body = new byte[3 << 20];
    new Random(1).nextBytes(body);
    String highBytes = new String("€ü".getBytes(UTF_8), ISO_8859_1);
    replay(
        serial(server),
        get("/€", "As-Bytes", highBytes, "As-Text", "€ü").payload(Payload.of(body)));
    WireMessage sent = server.requests().get(0);
    assertThat(sent.target()).isEqualTo(new String("/€".getBytes(UTF_8), ISO_8859_1));
    assertThat(sent.headerLines()).contains("As-Bytes: " + highBytes, "As-Text: " + highBytes);
    assertThat(sent.body().getBytes(ISO_8859_1)).isEqualTo(body);
  }

  @Test
  void trailersFollowAChunkedBody() throws IOException {
    replay(
        serial(server),
        request("POST", "/").payload(Payload.of("abc")).trailers(Headers.of("digest", "x")));
    assertThat(server.requests().get(0).body()).isEqualTo("abc\ntrailer digest: x");
  }

  @Test
  void noRecordReachesAnotherOrigin() throws IOException {
    try (ScriptedServer other = new ScriptedServer()) {
      String authority = "127.0.0.1:" + other.port();
      Replays.Outcome outcome =
          replay(
              serial(server).originalHost(true),
              get(other.url() + "/p?q#f", "Host", authority),
              get("http://u@" + authority + "?q"),
              request("CONNECT", authority),
              get("@" + authority),
              get("/ HTTP/1.1\r\n\r\nGET /two"),
              get("/", "X", "a\r\n\r\nGET /two HTTP/1.1"),
              get("/", "X: y", "z"));
      assertThat(server.targets()).containsExactly("/p?q", "/?q");
      assertThat(other.connections()).isEmpty();
      assertThat(outcome.summary().accounting())
          .isEqualTo(new Accounting(2, 0, Map.of("upgrade", 1L, "not valid HTTP", 4L)));
    }
  }

  @Test
  void aCutBodyIsSkippedAndAnUnreadOneIsSentAndBothAreCounted() throws IOException {
    Payload part = Payload.of("ab");
    ReplaySummary summary =
        replay(
                serial(server),
                request("POST", "/cut").payload(part.withState(Payload.State.CUT, 5)),
                request("POST", "/unread", "Content-Length", "7")
                    .payload(part.withState(Payload.State.UNREAD, 5)),
                request("POST", "/removed")
                    .payload(Payload.EMPTY.withState(Payload.State.REMOVED, 7)),
                request("POST", "/original", "Content-Length", "7"),
                get("/socket", "Upgrade", "SPDY/3.1"))
            .summary();
    assertThat(server.requests())
        .extracting(WireMessage::target, WireMessage::body)
        .containsExactly(tuple("/unread", "ab"), tuple("/removed", ""), tuple("/original", ""));
    assertThat(summary.accounting())
        .isEqualTo(new Accounting(3, 0, Map.of("body cut", 1L, "upgrade", 1L)));
    assertThat(summary.notes()).containsExactly(entry("sent without their whole body", 3L));
  }

  @Test
  void aTargetBringsItsHostPrefixAndCredentials() throws IOException {
    String authority = "127.0.0.1:" + server.port();
    replay(
        Replayer.to("http://ann:p%40ss@" + authority + "/v2/"),
        get(
            "/x",
            "Host",
            "shop.test",
            "Authorization",
            "Bearer old",
            "X-Forwarded-Host",
            "shop.test",
            "Forwarded",
            "for=a;host=shop.test;proto=http"));
    assertThat(server.requests().get(0).head().lines())
        .containsExactly(
            "GET /v2/x HTTP/1.1",
            ownHost(),
            "X-Forwarded-Host: " + authority,
            "Forwarded: for=a;host=\"" + authority + "\";proto=http",
            "Authorization: Basic YW5uOnBAc3M=");
  }

  @Test
  void aBadTargetIsRefusedWithoutShowingItsPassword() {
    assertThatThrownBy(() -> Replayer.to("ftp://ann:secret@host"))
        .hasMessageContaining("'ftp://***@host' is not a URL");
  }

  @Test
  void connectionsComeFromTheLocalAddress() throws IOException {
    InetAddress second = InetAddress.getByAddress(new byte[] {127, 0, 0, 2});
    org.junit.jupiter.api.Assumptions.assumeTrue(
        System.getProperty("os.name").equals("Linux"),
        "only Linux has a second loopback address by default");
    replay(serial(server).localAddress(second), get("/"));
    assertThat(server.connections()).extracting(Socket::getInetAddress).containsExactly(second);
  }
}
