package dev.hrrs.pcap.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the network adds to a capture, and no application sent. */
class NetworkQuirksTest {
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n";

  @TempDir Path directory;
  private final Frames.Talk talk = new Frames.Talk(2, 1000, 5000);

  private static String get(String target) {
    return "GET " + target + " HTTP/1.1\r\n\r\n";
  }

  private List<String> read(List<byte[]> packets) throws IOException {
    return read(Files.write(directory.resolve("dump"), Frames.pcap(101, packets)));
  }

  private static List<String> read(Path file) throws IOException {
    return Traffic.readAll(Records.read(file)).stream().map(NetworkQuirksTest::describe).toList();
  }

  private static String describe(HttpRequestRecord record) {
    return "%s %s %s%s > %s"
        .formatted(
            record.client(),
            record.method(),
            record.uri(),
            record.payload().size() == 0 ? "" : " " + record.payload().text(),
            record.response() == null ? "none" : record.response().status());
  }

  @Test
  void aCaptureByTcpdumpGivesWhatCurlSent() throws Exception {
    assertThat(read(Path.of(getClass().getResource("/curl-to-nginx.pcap").toURI())))
        .containsExactly(
            "127.0.0.1 GET /kettles?page=2 > 200",
            "127.0.0.1 POST /cart name=Kettle > 200",
            "127.0.0.1 HEAD /logo.png > 200",
            "127.0.0.1 DELETE /cart/7 > 200");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\0", "G", "X", "H", "\n", "\u00ff"})
  void aKeepAliveProbesByteIsNoPartOfARequest(String garbage) throws IOException {
    assertThat(
            read(
                List.of(
                    talk.resend(true, Frames.ACK, garbage, 1),
                    talk.server(""),
                    talk.resend(false, Frames.ACK, garbage, 1),
                    talk.client(get("/1")),
                    talk.server(OK),
                    talk.resend(true, Frames.ACK, garbage, 1),
                    talk.client(get("/2")),
                    talk.server(OK))))
        .containsExactly("10.0.0.2 GET /1 > 200", "10.0.0.2 GET /2 > 200");
  }

  @Test
  void aRequestsOwnFirstByteIsKeptWhenItComesAlone() throws IOException {
    assertThat(
            read(List.of(talk.client("G"), talk.client(get("/1").substring(1)), talk.server(OK))))
        .containsExactly("10.0.0.2 GET /1 > 200");
  }

  /** The same packet on the far side of a host that maps port 80 to a container's 8080. */
  private static byte[] translated(byte[] packet, boolean masquerades, int hopLimit) {
    ByteBuffer copy = ByteBuffer.wrap(packet.clone());
    int server = copy.getShort(22) == 80 ? 1 : 0;
    copy.put(8, (byte) hopLimit)
        .putInt(12 + 4 * server, 0xac110002)
        .putShort(20 + 2 * server, (short) 8080);
    if (masquerades) {
      copy.putInt(16 - 4 * server, 0xac110001).putShort(22 - 2 * server, (short) 50_000);
    }
    return copy.array();
  }

  @ParameterizedTest
  @CsvSource({
    "false,true,63",
    "true,true,63",
    "false,false,63",
    "true,false,63",
    "true,true,64",
    "true,false,64"
  })
  void aRequestSeenBeforeAndAfterTranslationIsOneRecord(
      boolean masquerades, boolean fromTheStart, int hopLimit) throws IOException {
    List<byte[]> outside = new ArrayList<>(talk.handshake().subList(0, fromTheStart ? 3 : 0));
    outside.addAll(
        List.of(talk.client(get("/1")), talk.server(OK), talk.client(get("/1")), talk.server(OK)));
    List<byte[]> both = new ArrayList<>();
    for (byte[] packet : outside) {
      byte[] inside = translated(packet, masquerades, hopLimit);
      both.addAll(
          ByteBuffer.wrap(packet).getShort(22) == 80
              ? List.of(packet, inside)
              : List.of(inside, packet));
    }

    assertThat(read(both)).containsExactly("10.0.0.2 GET /1 > 200", "10.0.0.2 GET /1 > 200");
  }

  @Test
  void twoClientsThatSendTheSameAreTwoRecords() throws IOException {
    Frames.Talk other = new Frames.Talk(3, 2000, 7000);

    assertThat(
            read(
                List.of(
                    talk.client(get("/1")),
                    other.client(get("/1")),
                    talk.server(OK),
                    other.server(OK))))
        .containsExactly("10.0.0.2 GET /1 > 200", "10.0.0.3 GET /1 > 200");
  }

  @Test
  void theProxyProtocolNamesTheClientOfEveryRequest() throws IOException {
    List<byte[]> packets = new ArrayList<>(talk.handshake());
    packets.addAll(
        List.of(
            talk.client("PROXY TCP4 192.0.2.7 10.0.0.1 50000 80\r\n"),
            talk.client(get("/1")),
            talk.server(OK),
            talk.client(get("/2")),
            talk.server(OK)));

    assertThat(read(packets)).containsExactly("192.0.2.7 GET /1 > 200", "192.0.2.7 GET /2 > 200");
  }
}
