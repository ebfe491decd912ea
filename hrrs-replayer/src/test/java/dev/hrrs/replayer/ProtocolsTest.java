package dev.hrrs.replayer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.http.Tls;
import dev.hrrs.testing.Certificates;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.apache.coyote.http2.Http2Protocol;
import org.apache.tomcat.util.net.SSLHostConfig;
import org.apache.tomcat.util.net.SSLHostConfigCertificate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TLS, HTTP/2 and gRPC, against Tomcat. */
class ProtocolsTest {
  @TempDir static Path directory;
  private static Certificates server;
  private static Certificates client;
  private static Tomcat tomcat;
  private static Connector plain;
  private static Connector secure;

  @BeforeAll
  static void start() throws Exception {
    java.util.logging.LogManager.getLogManager().reset();
    server = Certificates.create(directory, "server");
    client = Certificates.create(directory, "client");
    tomcat = new Tomcat();
    tomcat.setBaseDir(directory.toString());
    plain = connector();
    secure = connector();
    SSLHostConfig tls = new SSLHostConfig();
    SSLHostConfigCertificate own =
        new SSLHostConfigCertificate(tls, SSLHostConfigCertificate.Type.UNDEFINED);
    own.setCertificateKeystoreFile(server.keyStore().toString());
    own.setCertificateKeystorePassword(Certificates.PASSWORD);
    tls.addCertificate(own);
    KeyStore trusted =
        KeyStore.getInstance(client.keyStore().toFile(), Certificates.PASSWORD.toCharArray());
    trusted.setCertificateEntry("client", trusted.getCertificate("own"));
    tls.setTrustStore(trusted);
    tls.setCertificateVerification("optional");
    secure.addSslHostConfig(tls);
    secure.setProperty("SSLEnabled", "true");
    Tomcat.addServlet(tomcat.addContext("", null), "echo", new Echo()).addMapping("/*");
    tomcat.start();
  }

  private static Connector connector() {
    Connector connector = new Connector();
    connector.setPort(0);
    connector.setProperty("address", "127.0.0.1");
    connector.setProperty("allowedTrailerHeaders", "x-sum");
    // The asynchronous reader now and then loses its place among the frames of parallel uploads.
    connector.setProperty("useAsyncIO", "false");
    connector.setThrowOnFailure(true);
    connector.addUpgradeProtocol(new Http2Protocol());
    tomcat.getService().addConnector(connector);
    return connector;
  }

  @AfterAll
  static void stop() throws Exception {
    tomcat.stop();
    tomcat.destroy();
  }

  private static final class Echo extends HttpServlet {
    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      int length = request.getInputStream().readAllBytes().length;
      if (request.getRequestURI().startsWith("/grpc/")) {
        String code = request.getRequestURI().substring(6);
        response.setTrailerFields(() -> Map.of("grpc-status", code));
      }
      if (request.getRequestURI().equals("/endless")) {
        while (true) {
          response.getOutputStream().write(new byte[8192]);
        }
      }
      X509Certificate[] shown =
          (X509Certificate[]) request.getAttribute("jakarta.servlet.request.X509Certificate");
      response
          .getWriter()
          .print(
              request.getProtocol()
                  + " "
                  + request.getServerName()
                  + " "
                  + length
                  + " "
                  + request.getHeader("te")
                  + " "
                  + request.getTrailerFields()
                  + (shown == null ? "" : " " + shown[0].getSubjectX500Principal()));
    }
  }

  private static ReplayerBuilder https() {
    return Replayer.to("https://127.0.0.1:" + secure.getLocalPort()).maxSpeed().connections(1);
  }

  private static ReplayerBuilder http() {
    return Replayer.to("http://127.0.0.1:" + plain.getLocalPort()).maxSpeed().connections(1);
  }

  private static List<String> answers(
      ReplayerBuilder replayer, HttpRequestRecord.Builder... records) throws IOException {
    return Replays.exchanges(replayer, records).stream()
        .map(record -> record.response().payload().text())
        .toList();
  }

  @Test
  void anUnknownCertificateFailsAndSaysWhatToDo() throws Exception {
    ReplaySummary summary = Replays.replay(https(), Replays.get("/"), Replays.get("/")).summary();
    assertThat(summary.total().failures()).containsExactly(entry("tls", 2L));
    assertThat(summary.failureDetails().get("tls")).contains("not trusted", "--ca-cert");
  }

  @Test
  void aCertificateForAnotherNameFailsUnlessAnyoneIsTrusted() throws Exception {
    String url = "https://localhost:" + secure.getLocalPort();
    assertThat(
            Replays.replay(
                    Replayer.to(url).tls(Tls.builder().trust(server.certificate()).build()),
                    Replays.get("/"))
                .outcomes())
        .containsExactly("tls");
    assertThat(
            Replays.replay(
                    Replayer.to(url).tls(Tls.builder().trustAnyone().build()), Replays.get("/"))
                .outcomes())
        .containsExactly("200");
  }

  @Test
  void tlsNegotiatesHttp2AndShowsAClientCertificate() throws Exception {
    Tls tls = Tls.builder().trust(server.certificate());
    assertThat(
            answers(
                https().tls(tls.build()).originalHost(true),
                Replays.get("/", "Host", "shop.test", "Connection", "close")))
        .containsExactly("HTTP/2.0 shop.test 0 null {}");
    assertThat(
            answers(
                https()
                    .tls(tls.identity(client.certificate(), client.key()).build())
                    .httpVersions(HttpVersions.HTTP_1_1),
                Replays.get("/")))
        .containsExactly("HTTP/1.1 127.0.0.1 0 null {} CN=client");
  }

  @Test
  void h2cCarriesBodiesLargerThanItsWindow() throws Exception {
    HttpRequestRecord.Builder upload =
        Replays.request("PUT", "/", "Expect", "100-continue", "Transfer-Encoding", "chunked")
            .payload(Payload.of(new byte[300_000]));
    assertThat(answers(http().httpVersions(HttpVersions.HTTP_2), upload, upload))
        .containsExactly("HTTP/2.0 127.0.0.1 300000 null {}", "HTTP/2.0 127.0.0.1 300000 null {}");
  }

  /** Tomcat ends a connection on which tiny DATA frames follow each other. */
  @Test
  void uploadsThatShareAConnectionAreNotTakenForAnAttack() throws Exception {
    HttpRequestRecord.Builder[] uploads = new HttpRequestRecord.Builder[8];
    Arrays.fill(uploads, Replays.request("PUT", "/").payload(Payload.of(new byte[300_000])));
    for (int run = 0; run < 10; run++) {
      assertThat(
              Replays.replay(http().connections(8).httpVersions(HttpVersions.HTTP_2), uploads)
                  .outcomes())
          .hasSize(8)
          .containsOnly("200");
    }
  }

  @Test
  void grpcGoesInHttp2WithItsTrailersAndItsErrorsCount() throws Exception {
    HttpRequestRecord.Builder call =
        Replays.request("POST", "/grpc/0", "Content-Type", "application/grpc")
            .payload(Payload.of(new byte[5]))
            .trailers(Headers.of("X-Sum", "1"));
    List<HttpRequestRecord> exchanges = Replays.exchanges(http(), call, Replays.get("/"));
    assertThat(exchanges)
        .extracting(record -> record.response().payload().text())
        .containsExactly("HTTP/2.0 127.0.0.1 5 trailers {x-sum=1}", "HTTP/1.1 127.0.0.1 0 null {}");
    assertThat(exchanges.get(0).response().trailers()).isEqualTo(Headers.of("grpc-status", "0"));
    assertThat(Replays.replay(http(), call.uri("/grpc/14")).outcomes()).containsExactly("503");
  }

  @Test
  void anEndlessResponseOverHttp2TimesOutAndTheNextGoesOn() throws Exception {
    assertThat(
            Replays.exchanges(
                http().httpVersions(HttpVersions.HTTP_2).timeout(Duration.ofSeconds(2)),
                Replays.get("/endless"),
                Replays.get("/")))
        .extracting(record -> record.response() != null)
        .containsExactly(false, true);
  }
}
