package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.BugDetectors;
import com.code_intelligence.jazzer.api.SilentCloseable;
import com.github.luben.zstd.Zstd;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.records.spi.PlainBytes;
import dev.hrrs.rules.Rules;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Traffic;
import dev.hrrs.transport.internal.ReceiverDriver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The parsers that we wrote, as {@code fuzz.sh} gives them to Jazzer. An input may be refused with
 * an IOException. Whatever is read from it must be fit to be written, and to be read again.
 */
public enum FuzzTarget {
  BASE64,
  /** The bytes inside a line's Base64, which mutations of the line seldom get through to. */
  BLOB,
  GOR,
  ACCESS_LOG,
  PCAP,
  PCAPNG,
  TCP,
  JSONL,
  HAR,
  WEBSOCKET,
  RAW,
  POSTGRESQL,
  SQL,
  /** A layout, a zero byte, and bytes to read by it. */
  TELEGRAM,
  /** The scanners that redaction runs on a body. The first byte chooses its type. */
  BODY,
  /** The first byte chooses a type, and two bodies of it follow, with a zero byte between them. */
  DIFF,
  HTTP1,
  GOR_BINARY,
  GOR_JSON,
  /** A command line, with a zero byte between its words. */
  GOR_FLAGS,
  ROUTES,
  SESSION,
  STUB,
  SETTING,
  HTTP_CLIENT,
  HTTP2_SERVER,
  POSTGRESQL_SERVER;

  /** Writing would take nearly all the time of the others. */
  private static final Set<FuzzTarget> REWRITTEN =
      EnumSet.of(
          BASE64, BLOB, GOR, ACCESS_LOG, PCAP, PCAPNG, TCP, JSONL, HAR, BODY, GOR_BINARY, GOR_JSON);

  private static final List<String> TYPES =
      List.of(
          "application/json",
          "text/html",
          "application/xml",
          "application/x-www-form-urlencoded",
          "multipart/form-data; boundary=b",
          "text/plain",
          "text/event-stream",
          "text/javascript",
          "application/graphql",
          "text/csv",
          "application/grpc",
          "application/x-protobuf",
          "application/grpc-web-text");
  private static final Rules REDACTION =
      Rules.builder().add("redact", "credentials").add("redact", "pii").build();

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    // Some targets talk to listeners of their own. A connection to any other host is a finding.
    try (SilentCloseable loopback =
        BugDetectors.allowNetworkConnections(
            (host, port) -> host.equals("localhost") || host.equals("127.0.0.1"))) {
      valueOf(System.getProperty("target")).check(input);
    }
  }

  /** Writes a target's seeds into a directory. */
  public static void main(String[] arguments) throws IOException {
    List<byte[]> seeds = valueOf(arguments[0]).seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[1], "seed-" + i), seeds.get(i));
    }
  }

  /** Returns how many records the input held. */
  int check(byte[] input) throws IOException, InterruptedException {
    List<HttpRequestRecord> records;
    try {
      records = parse(input);
    } catch (IOException refused) {
      return 0;
    }
    for (HttpRequestRecord record :
        REWRITTEN.contains(this) ? records : List.<HttpRequestRecord>of()) {
      for (String format : List.of("base64", "jsonl", "gor", "har")) {
        try {
          byte[] written = InMemory.write(format, List.of(record));
          if (format.equals("base64") || format.equals("jsonl")) {
            assertThat(InMemory.read(written)).as(format).containsExactly(record);
          }
        } catch (RecordRejectedException unfit) {
          // A run counts and names such a record.
        }
      }
    }
    return records.size();
  }

  private List<HttpRequestRecord> parse(byte[] input) throws IOException, InterruptedException {
    return switch (this) {
      case BLOB ->
          BASE64.parse(
              ("a\t20260102-030405.000+0000\t\tGET\t" + Base64.getEncoder().encodeToString(input))
                  .getBytes(UTF_8));
      case TCP -> ReceiverDriver.receive(input);
      case WEBSOCKET -> MessageFuzzing.webSocket(input);
      case RAW -> MessageFuzzing.raw(input);
      case POSTGRESQL -> MessageFuzzing.postgres(input);
      case SQL -> MessageFuzzing.sql(input);
      case TELEGRAM -> TelegramFuzzing.read(input);
      case DIFF ->
          input.length == 0
              ? List.of()
              : ParserFuzzing.diff(
                  TYPES.get(Math.floorMod(input[0], TYPES.size())),
                  new String(input, 1, input.length - 1, ISO_8859_1));
      case HTTP1 -> ParserFuzzing.http(input);
      case GOR_JSON -> ParserFuzzing.gorJson(input);
      case GOR_BINARY ->
          Traffic.readAll(
              InMemory.format("gor")
                  .newReader(
                      new ByteArrayInputStream(input),
                      "input",
                      InMemory.QUIET.withSettings(Map.of(GorMessages.BINARY, "true"))));
      case GOR_FLAGS -> ParserFuzzing.gorFlags(new String(input, UTF_8));
      case SESSION -> SessionFuzzing.correlate(GOR.parse(input));
      case STUB -> SessionFuzzing.stub(GOR.parse(input));
      case SETTING -> SettingFuzzing.parse(input);
      case HTTP_CLIENT -> PeerFuzzing.httpClient(input);
      case HTTP2_SERVER -> PeerFuzzing.http2Server(input);
      case POSTGRESQL_SERVER -> PeerFuzzing.postgresServer(input);
      case ROUTES -> ParserFuzzing.routes(new String(input, UTF_8));
      case BODY ->
          input.length == 0
              ? List.of()
              : List.of(
                  REDACTION.redact(
                      Traffic.record(1).toBuilder()
                          .headers(
                              Headers.of(
                                  "Content-Type", TYPES.get(Math.floorMod(input[0], TYPES.size()))))
                          .payload(Payload.of(Arrays.copyOfRange(input, 1, input.length)))
                          .build()));
      case PCAP, PCAPNG ->
          InMemory.format("pcap").recognizes(input) ? InMemory.read(input) : List.of();
      default ->
          Traffic.readAll(
              InMemory.format(name().toLowerCase(Locale.ROOT).replace('_', '-'))
                  .newReader(
                      PlainBytes.of(new ByteArrayInputStream(input)), "input", InMemory.QUIET));
    };
  }

  List<byte[]> seeds() throws IOException {
    List<HttpRequestRecord> records = FormatVersionOneTest.RECORDS;
    return switch (this) {
      case JSONL ->
          List.of(
              InMemory.write("jsonl", records), Zstd.compress(InMemory.write("jsonl", records)));
      case DIFF ->
          Stream.of(
                  "\0{\"a\":[{\"id\":1,\"u\":\"/a?b=1\"},2.5]}\0{\"a\":[{\"id\":2,\"u\":\"/a?b=2\"}]}",
                  "\1<ul><li id=a>1 b</ul><script>a={\"b\":1}</script>\0<ul><li>2</ul>",
                  "\2<a k='1'><b/></a>\0<a/>",
                  "\5a b\nc\0a c\nd",
                  "\6data: {\"a\":1}\n\n\0data: 2\n\n",
                  "\13\10\1\22\1a\0\10\2")
              .map(pair -> pair.getBytes(ISO_8859_1))
              .toList();
      case HTTP1 ->
          List.of(
              "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n1;a=b\r\nx\r\n0\r\nA: b\r\n\r\nPUT / HTTP/1.0\r\nContent-Length: 1\r\n\r\nx"
                  .getBytes(UTF_8));
      case GOR_BINARY ->
          List.of(
              ("1 a 1000 0\n\0ping"
                      + GorMessages.SEPARATOR
                      + "2 a 2000 0\npong"
                      + GorMessages.SEPARATOR)
                  .getBytes(UTF_8));
      case GOR_JSON ->
          List.of(
              "{\"Req_URL\":\"/a\",\"Req_Type\":\"1\",\"Req_ID\":\"a\",\"Req_Ts\":\"1000\",\"Req_Method\":\"POST\",\"Req_Body\":\"b\",\"Req_Headers\":{\"A\":\"b\"}}"
                  .getBytes(UTF_8));
      case GOR_FLAGS ->
          Stream.of(
                  "--input-file a|200% -input-file-max-wait=1m --output-file b_%Y.gz"
                      + " --output-file-size-limit 0x10 --split-output true --output-http a:b@c|10"
                      + " --http-header-limiter a:1/4",
                  "--input-raw [::1]:80,81 --input-tcp :1 --input-kafka-host a --input-kafka-topic"
                      + " b --input-kafka-offset -2 --output-ws a")
              .map(line -> line.replace(' ', '\0').getBytes(UTF_8))
              .toList();
      case ROUTES ->
          List.of(
              "routes:\n  a:\n    input: udp://127.0.0.1:1\n    telegram: 'nsep#a,sep1'\n    output: [route://b]\n  b: {output: &x a.csv, enabled: false}\n"
                  .getBytes(UTF_8));
      case BASE64, HAR -> List.of(InMemory.write(name().toLowerCase(Locale.ROOT), records));
      case BLOB ->
          new String(InMemory.write("base64", records), UTF_8)
              .lines()
              .map(line -> Base64.getDecoder().decode(line.substring(line.lastIndexOf('\t') + 1)))
              .toList();
      case GOR ->
          List.of(
              InMemory.write("gor", records), ("1 a 1 0\n" + CaptureSeeds.REQUEST).getBytes(UTF_8));
      case ACCESS_LOG ->
          Stream.of(
                  "192.0.2.1 - ann [02/Jan/2026:03:04:05 +0100] \"GET /a\\x22 HTTP/1.1\" 200 7"
                      + " \"http://shop.test/\" \"curl\"",
                  "#Fields: date time cs-method cs-uri-stem cs-uri-query time-taken\n"
                      + "2026-01-02 03:04:05 GET /a b=1 7",
                  "[2026-01-02T03:04:05.006Z] \"GET /a HTTP/2\" 200 - 0 7 5 4 \"-\" \"curl\" \"id\""
                      + " \"shop.test\" \"192.0.2.9:80\"",
                  "https 2026-01-02T03:04:05.000006Z app/shop/1 192.0.2.1:4 192.0.2.9:80 0.001"
                      + " 0.002 0.003 200 200 34 7 \"GET https://shop.test:443/a HTTP/1.1\""
                      + " \"curl\" - -",
                  "2026-01-02T03:04:05Z stdout F"
                      + " {\"ts\":1767323045.5,\"request\":{\"method\":\"POST\",\"uri\":\"/a\",\"headers\":{\"A\":[\"b\"]}},\"duration\":\"5ms\",\"body\":\"\\x22\"}")
              .map(line -> (line + "\n").getBytes(UTF_8))
              .toList();
      case PCAP -> CaptureSeeds.talks().stream().map(packets -> Frames.pcap(101, packets)).toList();
      case PCAPNG -> CaptureSeeds.talks().stream().map(CaptureSeeds::pcapng).toList();
      case TCP -> List.of(ReceiverDriver.send(records));
      case WEBSOCKET ->
          List.of(
              MessageFuzzing.pieces(
                  true,
                  "\1\202abcd\0\0\211\0\200\1x",
                  false,
                  "\301\7\362\110\315\311\311\7\0\202\176\0\1x\210\2\3\350"));
      case RAW -> List.of(MessageFuzzing.pieces(true, "\0\0\0\2a\naab", false, "ok"));
      case POSTGRESQL -> MessageFuzzing.postgresSeeds();
      case SQL -> MessageFuzzing.sqlSeeds();
      case SESSION, STUB -> SessionFuzzing.seeds();
      case SETTING -> SettingFuzzing.seeds();
      case HTTP_CLIENT -> PeerFuzzing.httpClientSeeds();
      case HTTP2_SERVER -> PeerFuzzing.http2ServerSeeds();
      case POSTGRESQL_SERVER -> PeerFuzzing.postgresServerSeeds();
      case TELEGRAM -> TelegramFuzzing.seeds();
      case BODY ->
          Stream.of(
                  "\0{\"token\":[\"a\\u00e9\",-1.5e3],\"u\":\"/a?pw=%41\",\"c\":\"4111 1111 1111"
                      + " 1111\"}",
                  "\1<input name=pw value='a&#64;b.test'><script>key=\"a\"</script>",
                  "\2<a k='1'><pin><![CDATA[1]]></pin><!-- c --></a>",
                  "\3pw=a+b&ip=10.0.0.1&x=DE89370400440532013000",
                  "\4--b\r\nContent-Disposition: form-data; name=pw\r\n\r\na\r\n--b--",
                  "\5Bearer abcdefgh1 {\"pw\":1}",
                  "\6event: a\ndata: {\"pw\":1}\n\n",
                  "\7f({pw:'a',b:`c`})",
                  "\10mutation{a(pw:\"b\")}",
                  "\11a,pw\n1,\"2\"",
                  "\12\0\0\0\0\3\12\1a")
              .map(body -> body.getBytes(UTF_8))
              .toList();
    };
  }
}
