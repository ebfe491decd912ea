package dev.hrrs.transport.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.records.Records;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.streams.spi.HoldingReader;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TcpTest {
  @TempDir Path directory;

  private final ReasonCounts notes = new ReasonCounts();
  private final List<Skip> skips = new CopyOnWriteArrayList<>();
  private final ReadOptions options =
      ReadOptions.DEFAULTS.withNotes(notes::add).withSkipHandler(skips::add);
  private int port;
  private String location;

  @BeforeEach
  void choosePort() throws IOException {
    port = ScriptedServer.closedPort();
    location = "tcp://127.0.0.1:" + port;
  }

  private HttpRequestRecordReader listen(String query) throws IOException {
    return Records.read(List.of(location + query), options);
  }

  private Future<?> send(String query, List<HttpRequestRecord> records) {
    return Traffic.meanwhile(
        () -> {
          Traffic.write(Records.write(location + query), records);
          return null;
        });
  }

  @Test
  void manySendersWaitForAReceiverThatStartsLate() throws Exception {
    List<Future<?>> senders =
        List.of(
            send("", Traffic.records(0, 50_000)),
            send("", Traffic.records(50_000, 50_010)),
            send("", Traffic.records(50_010, 50_020)));
    Thread.sleep(500);
    assertThat(senders).noneMatch(Future::isDone);
    try (HttpRequestRecordReader reader = listen("")) {
      List<HttpRequestRecord> received = new ArrayList<>(Traffic.read(reader, 50_020));
      received.sort(Comparator.comparing(HttpRequestRecord::timestamp));
      assertThat(received).isEqualTo(Traffic.records(0, 50_020));
    }
    for (Future<?> sender : senders) {
      sender.get();
    }
  }

  @Test
  void whatWasNotStoredGoesToTheNextReceiver() throws Exception {
    Future<?> sender = send("", Traffic.records(0, 10));
    try (HttpRequestRecordReader reader = listen("")) {
      for (int i = 0; i < 10; i++) {
        HttpRequestRecord record = HoldingReader.take(reader);
        if (i < 4) {
          record.receipt().release();
        }
      }
    }
    try (HttpRequestRecordReader reader = listen("")) {
      assertThat(Traffic.read(reader, 6)).isEqualTo(Traffic.records(4, 10));
    }
    sender.get();
  }

  @Test
  void aClosedReceiverHasFreedItsPort() throws Exception {
    for (int round = 0; round < 300; round++) {
      HttpRequestRecordReader reader = listen("");
      // Lets its thread block in accept, which is what keeps a port bound.
      Thread.sleep(1);
      reader.close();
      try (ServerSocket next = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        assertThat(next.getLocalPort()).isEqualTo(port);
      }
    }
  }

  @Test
  void recordsThatAreResentAreDropped() throws Exception {
    UUID identity = UUID.randomUUID();
    try (HttpRequestRecordReader reader = listen("")) {
      for (int count : new int[] {3, 5}) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
          DataOutputStream out = new DataOutputStream(socket.getOutputStream());
          TcpProtocol.greet(out, new TcpProtocol.Greeting(identity, 1), "");
          for (HttpRequestRecord record : Traffic.records(0, count)) {
            byte[] line = new Base64Line().encode(record);
            out.writeInt(line.length);
            out.write(line);
          }
          assertThat(Traffic.read(reader, count == 3 ? 3 : 2))
              .isEqualTo(Traffic.records(count == 3 ? 0 : 3, count));
        }
      }
    }
    assertThat(notes.snapshot()).isEqualTo(Map.of("duplicates dropped", 3L));
  }

  @Test
  void aRecordOverTheLimitIsNamedAndTheRestFollow() throws Exception {
    Future<?> sender =
        send(
            "",
            List.of(
                Traffic.record(0).toBuilder().payload(Payload.of(new byte[2 << 20])).build(),
                Traffic.record(1)));
    try (HttpRequestRecordReader reader =
        Records.read(List.of(location), options.withMaxLineBytes(1000))) {
      assertThat(reader.read()).isEqualTo(Traffic.record(1));
    }
    sender.get();
    assertThat(skips)
        .singleElement()
        .asString()
        .contains("record 1 from 127.0.0.1", "max-line-size");
  }

  @Test
  void aSenderThatGivesUpSaysWhatWasDelivered() {
    assertThatThrownBy(send("?timeout=2s", Traffic.records(0, 7))::get)
        .cause()
        .isInstanceOf(RecordsLostException.class)
        .hasMessageContainingAll(
            "no receiver for 2.00 s", "0 records were acknowledged as written, and 7 were not");
  }

  @Test
  void tlsAndTheTokenKeepOthersOut() throws Exception {
    Certificates own = Certificates.create(directory, "receiver");
    Path token = Files.writeString(directory.resolve("token"), "\ufeffs3cret\r\n");
    String wrong = "&token-file=" + Files.writeString(directory.resolve("wrong"), "guess");
    String trust = "?ca-cert=" + own.certificate();
    try (HttpRequestRecordReader reader =
        listen("?cert=" + own.certificate() + "&key=" + own.key() + "&token-file=" + token)) {
      assertThatThrownBy(send(trust + wrong, Traffic.records(0, 1))::get)
          .hasMessageContaining("the token is wrong or missing");
      assertThatThrownBy(send(trust, Traffic.records(0, 1))::get)
          .hasMessageContaining("the token is wrong or missing");
      assertThatThrownBy(send("?tls" + wrong, Traffic.records(0, 1))::get)
          .hasMessageContaining("certificate is not trusted; give it with ?ca-cert=FILE");
      assertThatThrownBy(send("?token-file=" + token, Traffic.records(0, 1))::get)
          .hasMessageContaining("only one end uses TLS");
      Future<?> sender =
          send(
              trust + "&token-file=" + Files.writeString(directory.resolve("same"), "s3cret"),
              Traffic.records(1, 3));
      assertThat(Traffic.read(reader, 2)).isEqualTo(Traffic.records(1, 3));
      sender.get();
    }
  }

  @Test
  void beyondLoopbackItNeedsBothOrAFlag() throws Exception {
    Path token = Files.writeString(directory.resolve("token"), "s3cret");
    for (String query : List.of("", "?token-file=" + token)) {
      assertThatThrownBy(() -> Records.read("tcp://0.0.0.0:" + port + query))
          .hasMessageContaining("--insecure-listen");
    }
  }

  @Test
  void aQuietInputDoesNotHoldUpAnother() throws Exception {
    Path file = directory.resolve("old.csv");
    Traffic.write(Records.write(file), Traffic.records(0, 3));
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of("mirror://127.0.0.1:" + ScriptedServer.closedPort(), location, file.toString()),
            options)) {
      assertThat(Traffic.read(reader, 3)).isEqualTo(Traffic.records(0, 3));
      Future<?> sender = send("", Traffic.records(3, 6));
      assertThat(Traffic.read(reader, 3)).isEqualTo(Traffic.records(3, 6));
      sender.get();
    }
  }
}
