package dev.hrrs.transport.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("StringConcatToTextBlock") // HTTP's line ends are clearer when spelt out.
class MirrorTest {
  @TempDir Path directory;

  private static int call(int port, String request) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return WireMessage.read(socket.getInputStream()).status();
    }
  }

  @Test
  void nginxsCopiesAreRecorded() throws Exception {
    int port = ScriptedServer.closedPort();
    try (ScriptedServer service = new ScriptedServer();
        HttpRequestRecordReader reader = Records.read("mirror://127.0.0.1:" + port);
        Nginx nginx =
            Nginx.start(
                directory,
                "",
                """
                mirror /copy; proxy_pass %s;
                location = /copy {
                  internal; proxy_pass http://127.0.0.1:%d$request_uri;
                  proxy_set_header Host $http_host; proxy_set_header X-Real-IP $remote_addr;
                }\
                """
                    .formatted(service.url(), port))) {
      assertThat(
              call(
                  nginx.port(),
                  "POST /orders?q=a%20b HTTP/1.1\r\n"
                      + "Host: shop.test\r\n"
                      + "Transfer-Encoding: chunked\r\n\r\n"
                      + "2\r\n"
                      + "hi\r\n"
                      + "0\r\n\r\n"))
          .isEqualTo(200);
      HttpRequestRecord record = reader.read();
      assertThat(
              List.of(
                  record.method(),
                  record.uri(),
                  record.payload().text(),
                  record.headers().first("Host"),
                  record.client()))
          .containsExactly("POST", "/orders?q=a%20b", "hi", "shop.test", "127.0.0.1");
    }
  }

  @Test
  void envoysMarkIsTakenOffAndNonsenseIsCounted() throws Exception {
    int port = ScriptedServer.closedPort();
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of("mirror://127.0.0.1:" + port),
            ReadOptions.DEFAULTS.withSkipHandler(skip -> {}))) {
      assertThat(call(port, "nonsense\r\n\r\n")).isEqualTo(400);
      assertThat(
              call(
                  port,
                  "GET / HTTP/1.1\r\n"
                      + "host: shop.test-shadow:8080\r\n"
                      + "x-forwarded-for: 192.0.2.7, 192.0.2.1\r\n\r\n"))
          .isEqualTo(204);
      HttpRequestRecord record = reader.read();
      assertThat(record.headers().first("Host")).isEqualTo("shop.test:8080");
      assertThat(record.client()).isEqualTo("192.0.2.7");
      assertThat(reader.skipped()).isEqualTo(Map.of(Skip.DAMAGED, 1L));
    }
  }

  @Test
  void aStalledOutputCostsCountedRecordsAndNoWait() throws Exception {
    int port = ScriptedServer.closedPort();
    AtomicBoolean stopping = new AtomicBoolean();
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of("mirror://127.0.0.1:" + port),
            ReadOptions.DEFAULTS.withSkipHandler(skip -> {}).withStopSignal(stopping::get))) {
      for (int i = 0; i < 20; i++) {
        assertThat(
                call(
                    port,
                    "PUT / HTTP/1.1\r\nContent-Length: 1048576\r\n\r\n" + "x".repeat(1 << 20)))
            .isEqualTo(204);
      }
      stopping.set(true);
      assertThat(Traffic.read(reader, 20)).hasSize(16);
      assertThat(reader.skipped()).isEqualTo(Map.of("the output was behind", 4L));
    }
  }

  @Test
  void aGrpcCallSucceedsAndAStreamThatBreaksOffKeepsItsMessages() throws Exception {
    int port = ScriptedServer.closedPort();
    String start =
        "POST /shop.Cart/Add HTTP/1.1\r\nContent-Type: application/grpc\r\n"
            + "Transfer-Encoding: chunked\r\n\r\n7\r\n\0\0\0\0\2\10\1\r\n";
    try (HttpRequestRecordReader reader = Records.read("mirror://127.0.0.1:" + port)) {
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        socket.getOutputStream().write((start + "0\r\n\r\n" + start).getBytes(ISO_8859_1));
        socket.shutdownOutput();
        assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
            .startsWith("HTTP/1.1 200 ")
            .contains("\0\0\0\0\0\r\n0\r\ngrpc-status: 0\r\n");
      }

      assertThat(Traffic.read(reader, 2))
          .allMatch(record -> record.payload().size() == 7)
          .extracting(record -> record.payload().isComplete())
          .containsExactly(true, false);
    }
  }

  @Test
  void aHeadThatIsCutByAResetIsCounted() throws Exception {
    int port = ScriptedServer.closedPort();
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of("mirror://127.0.0.1:" + port),
            ReadOptions.DEFAULTS.withSkipHandler(skip -> {}))) {
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
        socket
            .getOutputStream()
            .write("GET / HTTP/1.1\r\n\r\nGET /cut HTTP/1.1\r\nHo".getBytes(ISO_8859_1));
        assertThat(WireMessage.read(socket.getInputStream()).status()).isEqualTo(204);
        socket.setSoLinger(true, 0);
      }
      assertThat(reader.read().uri()).isEqualTo("/");
      while (reader.skipped().isEmpty()) {
        assertThat(reader.awaitNext(Duration.ofMillis(20))).isFalse();
      }
      assertThat(reader.skipped()).isEqualTo(Map.of(Skip.DAMAGED, 1L));
    }
  }
}
