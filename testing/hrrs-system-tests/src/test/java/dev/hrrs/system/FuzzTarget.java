package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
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
  BODY;

  private static final List<String> TYPES =
      List.of(
          "application/json",
          "text/html",
          "application/xml",
          "application/x-www-form-urlencoded",
          "multipart/form-data; boundary=b",
          "text/plain");
  private static final Rules REDACTION =
      Rules.builder().add("redact", "credentials").add("redact", "pii").build();

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    valueOf(System.getProperty("target")).check(input);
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
    // The formats have targets of their own, and would take nearly all the time of these.
    for (HttpRequestRecord record :
        EnumSet.of(TELEGRAM, WEBSOCKET, RAW, POSTGRESQL, SQL).contains(this)
            ? List.<HttpRequestRecord>of()
            : records) {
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
      case BASE64, JSONL, HAR -> List.of(InMemory.write(name().toLowerCase(Locale.ROOT), records));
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
      case TELEGRAM -> TelegramFuzzing.seeds();
      case BODY ->
          Stream.of(
                  "\0{\"token\":[\"a\\u00e9\",-1.5e3],\"u\":\"/a?pw=%41\",\"c\":\"4111 1111 1111"
                      + " 1111\"}",
                  "\1<input name=pw value='a&#64;b.test'><script>key=\"a\"</script>",
                  "\2<a k='1'><pin><![CDATA[1]]></pin><!-- c --></a>",
                  "\3pw=a+b&ip=10.0.0.1&x=DE89370400440532013000",
                  "\4--b\r\nContent-Disposition: form-data; name=pw\r\n\r\na\r\n--b--",
                  "\5Bearer abcdefgh1 {\"pw\":1}")
              .map(body -> body.getBytes(UTF_8))
              .toList();
    };
  }
}
