package dev.hrrs.pcap.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.NoTrafficException;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CaptureTest {
  private static final int RAW = 101;
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
  private static final String MACS = "000000000001 000000000002";

  @TempDir Path directory;
  private final ReasonCounts notes = new ReasonCounts();
  private final List<Skip> skips = new ArrayList<>();
  private final Frames.Talk talk = new Frames.Talk(2, 1000, 5000);
  private final List<byte[]> frames = new ArrayList<>(talk.handshake());

  private static String get(String target) {
    return "GET " + target + " HTTP/1.1\r\nHost: a\r\n\r\n";
  }

  private List<HttpRequestRecord> load(Path file) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of(file.toString()),
            ReadOptions.DEFAULTS.withNotes(notes::add).withSkipHandler(skips::add))) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        records.add(record);
      }
    }
    return records;
  }

  private List<String> read(byte[] file) throws IOException {
    return load(Files.write(directory.resolve("dump"), file)).stream()
        .map(CaptureTest::describe)
        .toList();
  }

  private List<String> read(byte[]... more) throws IOException {
    frames.addAll(List.of(more));
    return read(Frames.pcap(RAW, frames));
  }

  private static String describe(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    return record.method()
        + " "
        + record.uri()
        + describe(record.payload(), record.trailers())
        + (response == null
            ? ""
            : " > " + response.status() + describe(response.payload(), response.trailers()));
  }

  private static String describe(Payload body, Headers trailers) {
    return (body.size() == 0 ? "" : " " + body.text())
        + (body.isComplete() ? "" : " " + body.state() + body.missingBytes())
        + (trailers.isEmpty() ? "" : trailers);
  }

  @Test
  void realCapturesGiveTheRequestsThatTsharkLists() throws IOException {
    try (Stream<Path> files = Files.list(Prerequisites.sample("pcap"))) {
      assertThat(files.filter(file -> file.toString().endsWith(".pcap")))
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(load(file))
                      .as(file.toString())
                      .map(record -> record.method() + "\t" + record.uri())
                      .containsExactlyInAnyOrderElementsOf(
                          Files.readAllLines(
                              Path.of(file.toString().replace(".pcap", ".expected.tsv")))));
    }
    assertThat(
            load(Prerequisites.sample("pcap/h2c-grpc-client-stream.pcap"))
                .get(0)
                .response()
                .trailers()
                .first("grpc-status"))
        .isEqualTo("0");
  }

  /** Each is a request, its response, and the record of the two. */
  private static final List<List<String>> EXCHANGES =
      List.of(
          List.of(get("http://a/b?c"), OK, "GET http://a/b?c > 200 ok"),
          List.of(
              "HEAD /h HTTP/1.1\r\n\r\n",
              "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n",
              "HEAD /h > 200"),
          List.of(
              "PURGE /p HTTP/1.1\nContent-Length: 18\n\nGET /no HTTP/1.1\n\n",
              "HTTP/1.1 304 \r\nContent-Length: 5\r\n\r\n",
              "PURGE /p GET /no HTTP/1.1\n\n > 304"),
          List.of(
              String.join(
                  "\r\n",
                  "PUT /c HTTP/1.1",
                  "Expect: 100-continue",
                  "Transfer-Encoding: chunked",
                  "",
                  "2;x",
                  "ab",
                  "1",
                  "c",
                  "0",
                  "T: 1",
                  "",
                  ""),
              "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 204 No\r\n\r\n",
              "PUT /c abc[T: 1] > 204"),
          List.of(
              get("/1") + get("/2"),
              OK + "HTTP/1.1 404 No\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nx\r\n0\r\n\r\n",
              "GET /1 > 200 ok|GET /2 > 404 x"));

  @Test
  void cuttingReorderingAndRepeatingSegmentsChangesNothing() throws IOException {
    for (int seed = 0; seed < 1000; seed++) {
      Random random = new Random(seed);
      Frames.Talk any =
          new Frames.Talk(2, -random.nextInt(300), Integer.MAX_VALUE - random.nextInt(300));
      List<byte[]> packets = new ArrayList<>(any.handshake().subList(0, seed % 3 == 0 ? 0 : 3));
      List<String> expected = new ArrayList<>();
      for (int i = 0; i < 6; i++) {
        List<String> exchange =
            i == 5
                ? List.of(
                    "GET /end HTTP/1.0\r\n\r\n",
                    "HTTP/1.0 200 OK\r\n\r\nrest",
                    "GET /end > 200 rest")
                : EXCHANGES.get(random.nextInt(EXCHANGES.size()));
        for (int side = 0; side < 2; side++) {
          String text = exchange.get(side);
          for (int at = 0, end; at < text.length(); at = end) {
            end = Math.min(text.length(), at + 1 + random.nextInt(1 + seed % 60));
            int overlap = random.nextInt(4) == 0 ? random.nextInt(at + 1) : 0;
            packets.addAll(
                Collections.nCopies(
                    1 + random.nextInt(5) / 4,
                    any.resend(side == 0, Frames.ACK, text.substring(at - overlap, end), overlap)));
          }
        }
        expected.addAll(List.of(exchange.get(2).split("\\|", -1)));
      }
      packets.add(any.segment(false, Frames.FIN, ""));
      for (int i = 0; i < packets.size(); i++) {
        Collections.swap(
            packets, i, Math.min(packets.size() - 1, i + random.nextInt(1 + seed % 7)));
      }
      assertThat(read(Frames.pcap(RAW, packets)))
          .as("seed %d", seed)
          .containsExactlyInAnyOrderElementsOf(expected);
    }
    assertThat(notes.snapshot()).isEmpty();
  }

  @Test
  void afterAGapItPicksUpAtTheNextMessageAndPairsRightly() throws IOException {
    frames.add(talk.client("POST /hole HTTP/1.1\r\nContent-Length: 6\r\n\r\nab"));
    talk.client("cd");
    frames.addAll(List.of(talk.client("ef"), talk.server(OK), talk.client(get("/unanswered"))));
    talk.server("HTTP/1.1 500 Lost\r\nContent-Length: 0\r\n\r\n");
    frames.addAll(List.of(talk.client(get("/b")), talk.server(OK)));
    talk.client("POST /lost HTTP/1.1\r\nContent-Length: 4\r\n\r\nAB");
    assertThat(
            read(
                talk.client("CD"),
                talk.server("HTTP/1.1 201 Orphan\r\nContent-Length: 0\r\n\r\n"),
                talk.client(get("/c")),
                talk.server(OK),
                talk.client("GET /torn?secret HTTP/1.1\r\nHo")))
        .containsExactly(
            "POST /hole ab CUT4 > 200 ok", "GET /unanswered", "GET /b > 200 ok", "GET /c > 200 ok");
    assertThat(notes.snapshot())
        .containsOnly(
            entry("gaps in TCP streams", 3L),
            entry("responses whose request was not captured", 1L));
    assertThat(skips)
        .extracting(Skip::detail)
        .containsExactly("the head of 'GET /torn' was not all captured");
  }

  @Test
  void portsAreUsedAgainAfterAReset() throws IOException {
    Frames.Talk second = new Frames.Talk(2, 900, 7000);
    frames.addAll(List.of(talk.client(get("/a")), talk.segment(false, Frames.RST, "")));
    frames.addAll(second.handshake());
    assertThat(read(second.client(get("/b")), second.server(OK)))
        .containsExactly("GET /a", "GET /b > 200 ok");
  }

  @Test
  void tunnelsAndUpgradesAreRecordedAndWhatFollowsIsNotMisread() throws IOException {
    assertThat(
            read(
                talk.client("CONNECT a:80 HTTP/1.1\r\n\r\n"),
                talk.server("HTTP/1.1 200 OK\r\n\r\n"),
                talk.client(get("/ws")),
                talk.server("HTTP/1.1 101 Go\r\nUpgrade: websocket\r\n\r\n"),
                talk.client(get("/no"))))
        .containsExactly("CONNECT a:80 > 200", "GET /ws > 101");
  }

  /**
   * The header blocks are those of RFC 7541, C.3.1 and C.3.2, where the second leans on the first.
   */
  @Test
  void http2IsFollowedThroughAnUpgradeByteByByte() throws IOException {
    frames.addAll(
        List.of(talk.client(get("/up")), talk.server("HTTP/1.1 101 Go\r\nUpgrade: h2c\r\n\r\n")));
    String client =
        "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
            + new String(
                Frames.join(
                    "000002 01 01 00000003 8286",
                    "000012 09 04 00000003 8441 0f77 7777 2e65 7861 6d70 6c65 2e63 6f6d",
                    "000004 01 04 00000005 8386 84be",
                    "000005 00 09 00000005 02 6869 0000"),
                ISO_8859_1);
    String server =
        new String(
            Frames.join(
                "000000 04 00 00000000",
                "000001 01 05 00000005 8d",
                "000001 01 05 00000001 88",
                "000004 03 00 00000003 00000008"),
            ISO_8859_1);
    client.chars().forEach(c -> frames.add(talk.client(String.valueOf((char) c))));
    server.chars().forEach(c -> frames.add(talk.server(String.valueOf((char) c))));
    assertThat(read(Frames.pcap(RAW, frames)))
        .containsExactly("GET /up > 200", "GET /", "POST / hi > 404");
    assertThat(load(directory.resolve("dump")).get(2).headers().first("Host"))
        .isEqualTo("www.example.com");
  }

  @Test
  void everyLinkAndTunnelIsTakenOff() throws IOException {
    byte[] ip = talk.client(get("/a"));
    byte[] tcp = Arrays.copyOfRange(ip, 20, ip.length);
    byte[] offloaded = Frames.join("45000000", Arrays.copyOfRange(ip, 4, ip.length));
    List<Map.Entry<Integer, byte[]>> links =
        List.of(
            Map.entry(0, Frames.join("02000000", ip)),
            Map.entry(RAW, offloaded),
            Map.entry(113, Frames.join("0000 0001 0006 0000000000000000 0800", ip)),
            Map.entry(1, Frames.join(MACS, "88a8 0001 8100 0002 0800", ip, "ffff")),
            Map.entry(1, Frames.join(MACS, "8864 1100 0001 0000 0021", ip)),
            Map.entry(
                RAW,
                Frames.ipv4(
                    8,
                    9,
                    17,
                    Frames.join("c000 12b5 0000 0000 08000000 00000100", MACS, "0800", ip))),
            Map.entry(
                RAW,
                Frames.ipv4(
                    8,
                    9,
                    17,
                    Frames.join("c000 2118 0000 0000 08000000 00000100", MACS, "0800", ip))));
    for (Map.Entry<Integer, byte[]> link : links) {
      assertThat(read(Frames.pcap(link.getKey(), List.of(link.getValue()))))
          .containsExactly("GET /a");
    }
    String hosts = "20010db8000000000000000000000002 20010db8000000000000000000000001";
    assertThat(
            read(
                Frames.pcap(
                    RAW,
                    List.of(
                        Frames.join(
                            "60000000 0000 2c 40",
                            hosts,
                            "06 00 0018 00000007",
                            Arrays.copyOfRange(tcp, 24, tcp.length)),
                        Frames.join(
                            "60000000 0028 00 40",
                            hosts,
                            "2c00 0104 00000000 06 00 0001 00000007",
                            Arrays.copyOf(tcp, 24))))))
        .containsExactly("GET /a");
    assertThat(load(directory.resolve("dump")).get(0).client()).isEqualTo("2001:db8::2");
  }

  private static byte[] block(ByteOrder order, int type, byte[] body) {
    int length = 12 + (body.length + 3) / 4 * 4;
    return ByteBuffer.allocate(length)
        .order(order)
        .putInt(type)
        .putInt(length)
        .put(body)
        .putInt(length - 4, length)
        .array();
  }

  private static byte[] section(ByteOrder order, int linkType, byte[] frame) {
    return Frames.join(
        block(order, 0x0a0d0d0a, ByteBuffer.allocate(16).order(order).putInt(0x1a2b3c4d).array()),
        block(order, 1, new byte[8]),
        block(
            order,
            1,
            ByteBuffer.allocate(16)
                .order(order)
                .putShort((short) linkType)
                .putShort(8, (short) 9)
                .putShort(10, (short) 1)
                .put(12, (byte) 9)
                .array()),
        block(order, 99, new byte[5]),
        block(
            order,
            6,
            ByteBuffer.allocate(20 + frame.length)
                .order(order)
                .putInt(1)
                .putInt(0)
                .putInt(1_500_001_000)
                .putInt(frame.length)
                .putInt(frame.length)
                .put(frame)
                .array()));
  }

  @Test
  void pcapngHasSectionsInterfacesAndClocksOfItsOwnAndMayBeTorn() throws IOException {
    assertThat(
            read(
                Frames.join(
                    section(ByteOrder.LITTLE_ENDIAN, RAW, talk.client(get("/a"))),
                    section(ByteOrder.BIG_ENDIAN, 1, Frames.join(MACS, "0800", talk.server(OK))),
                    "00000006 00000100 00000000")))
        .containsExactly("GET /a > 200 ok");
    assertThat(skips).extracting(Skip::detail).containsExactly("packet 3 is cut short");
    assertThat(load(directory.resolve("dump")).get(0).timestamp())
        .isEqualTo("1970-01-01T00:00:01.500001Z");
  }

  @Test
  void aConnectionSpansRotatedFilesAndASnappedBodyIsCut() throws IOException {
    Files.write(
        directory.resolve("dump9"),
        Frames.join(Frames.pcapHeader(RAW), Frames.pcapPacket(1, talk.client("GET /a HT"), 999)));
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(directory.resolve("dump10")))) {
      out.write(
          Frames.join(
              Frames.pcapHeader(RAW),
              Frames.pcapPacket(2, talk.client("TP/1.1\r\n\r\n"), 999),
              Frames.pcapPacket(3, talk.server(OK), 39 + OK.length())));
    }
    Files.createFile(directory.resolve("dump11"));
    assertThat(load(directory)).map(CaptureTest::describe).containsExactly("GET /a > 200 o CUT1");
    assertThat(notes.snapshot()).containsOnlyKeys("packets cut by the snap length");
  }

  @Test
  void aCaptureWithoutHttpSaysWhatItHolds() {
    assertThatThrownBy(
            () ->
                read(
                    talk.client("\026\003\001\000\005hello"),
                    new Frames.Talk(3, 1, 1).client("SSH-2.0-x\r\n")))
        .isInstanceOf(NoTrafficException.class)
        .hasMessageContainingAll(
            "TLS connections, which cannot be read: 1", "other protocols: 1", "filter", "proxy");
  }

  @Test
  void lostResponsesInARowShiftNoPair() throws IOException {
    for (int i = 1; i <= 4; i++) {
      frames.add(talk.client(get("/" + i)));
      byte[] response = talk.server("HTTP/1.1 40" + i + " X\r\nContent-Length: 0\r\n\r\n");
      frames.addAll(i == 1 || i == 2 ? List.of() : List.of(response));
    }
    assertThat(read()).containsExactly("GET /1", "GET /2", "GET /3 > 403", "GET /4 > 404");
  }

  @Test
  void afterAGapPipelinedResponsesAreNotGuessedAt() throws IOException {
    frames.add(talk.client(get("/1")));
    talk.client(get("/2"));
    assertThat(read(talk.client(get("/3")), talk.server(OK + OK + OK)))
        .containsExactly("GET /1", "GET /3");
  }

  @Test
  void httpQuotedInABodyAtTheStartIsNoRequest() throws IOException {
    assertThat(
            read(
                Frames.pcap(
                    RAW,
                    List.of(
                        talk.server("<pre>" + get("/quoted")),
                        talk.client(get("/a")),
                        talk.server(OK)))))
        .containsExactly("GET /a > 200 ok");
  }

  @Test
  void aConnectionThatOutlivesAResetGoesOn() throws IOException {
    frames.add(talk.segment(false, Frames.RST, ""));
    assertThat(
            read(
                Frames.join(
                    Frames.pcap(RAW, frames),
                    Frames.pcapPacket(9_000_000, talk.client(get("/a")), 999))))
        .containsExactly("GET /a");
  }
}
