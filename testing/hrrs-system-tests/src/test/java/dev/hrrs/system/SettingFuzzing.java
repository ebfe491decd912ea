package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.content.spi.protobuf.ProtobufRewriter;
import dev.hrrs.content.spi.protobuf.ProtobufSchema;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.http.spi.PemFiles;
import dev.hrrs.interop.internal.accesslog.AccessLogParser;
import dev.hrrs.kafka.internal.MarkDriver;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.pipeline.spi.ListenAddress;
import dev.hrrs.replayer.Accounts;
import dev.hrrs.replayer.internal.session.ExtractionRule;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The small languages of flags, and the files that flags name. An input's first byte chooses one.
 */
final class SettingFuzzing {
  private interface Parser {
    void parse(String octets) throws IOException;
  }

  private record Language(String seed, Parser parser) {}

  private static final MessageTree ANSWER =
      MessageTree.of(
          Headers.of("Content-Type", "application/json"), Payload.of("{\"a\":[{\"b\":1}]}"));

  private static final List<Language> LANGUAGES =
      List.of(
          new Language("$.a[*]..['b'][0]", text -> new JsonPath(text).valuesIn(ANSWER)),
          new Language("a=json:$.a[0].b", ExtractionRule::parse),
          new Language("length:le2@1-1", text -> Framing.parse(text).toHeaders()),
          new Language("postgresql://a:b%40@[::1]:1/c", TargetUrl::parse),
          new Language("a,b->c", text -> new ColumnSelection("columns", text)),
          new Language(
              "log_format a '$msec \"$request\" ' '${status}';\n"
                  + "1767323045.500 \"GET /a HTTP/1.1\" 200",
              SettingFuzzing::logFormat),
          new Language(descriptors(), SettingFuzzing::protobuf),
          new Language(
              new CallReport(
                      List.of("GET /a"),
                      List.of(
                          new CallReport.Call(
                              "GET /a",
                              true,
                              List.of(new CallReport.Deviation("a", "1", "2", false)))),
                      1,
                      0)
                  .toJson(),
              text -> CallReport.parse(text.getBytes(ISO_8859_1))),
          new Language(
              "sep=;\r\nuser;password\r\nann;\"a\"\"b\"\r\n", text -> Accounts.read(fileOf(text))),
          new Language("kafka://a:b%40@c:1/d?from=e&f", SettingFuzzing::location),
          new Language("1m30s", Units::duration),
          new Language("1.5MiB", Units::size),
          new Language("2026-01-02T03:04:05+01:00", Units::instant),
          new Language(new String(MarkDriver.seed(), ISO_8859_1), SettingFuzzing::mark),
          new Language(privateKey(), SettingFuzzing::pem));

  private SettingFuzzing() {}

  /** Returns one record for an input that got through. */
  static List<HttpRequestRecord> parse(byte[] input) throws IOException {
    if (input.length == 0) {
      return List.of();
    }
    try {
      LANGUAGES
          .get(Math.floorMod(input[0], LANGUAGES.size()))
          .parser()
          .parse(new String(input, 1, input.length - 1, ISO_8859_1));
    } catch (IllegalArgumentException refused) {
      // The JDK's own message would name neither the flag nor what it takes.
      assertThat(refused).isNotInstanceOf(NumberFormatException.class);
      return List.of();
    }
    return List.of(Traffic.record(1));
  }

  static List<byte[]> seeds() {
    return IntStream.range(0, LANGUAGES.size())
        .mapToObj(i -> ((char) i + LANGUAGES.get(i).seed()).getBytes(ISO_8859_1))
        .toList();
  }

  private static void location(String text) {
    if (Location.parse(text) instanceof Location.Store store) {
      assertThat(store.name()).isNotEmpty();
      ListenAddress.ofInput(store);
      store.parameters("from", "f", "listen");
    }
  }

  private static void mark(String octets) throws IOException {
    try {
      MarkDriver.read(octets.getBytes(ISO_8859_1));
    } catch (IllegalArgumentException damaged) {
      // The reader of marks adds the topic and the offset.
      throw new IOException(damaged);
    }
  }

  /** Every refusal names the file. */
  private static void pem(String octets) throws IOException {
    Path file = fileOf(octets);
    Throwable refusal = catchThrowable(() -> PemFiles.privateKey(file));
    if (refusal != null) {
      assertThat(refusal).isInstanceOf(IOException.class).hasMessageContaining(file.toString());
      throw new IOException(refusal);
    }
  }

  /** An Ed25519 key of zeros, in PKCS #8. */
  private static String privateKey() {
    byte[] der = HexFormat.of().parseHex("302e020100300506032b657004220420" + "00".repeat(32));
    return "-----BEGIN PRIVATE KEY-----\n"
        + Base64.getEncoder().encodeToString(der)
        + "\n-----END PRIVATE KEY-----\n";
  }

  /** A format, and on the next line what it is to read. */
  private static void logFormat(String text) {
    String[] parts = text.split("\n", 2);
    new AccessLogParser(
            InMemory.QUIET.withSettings(Map.of(AccessLogParser.FORMAT_SETTING, parts[0])))
        .parse(parts[parts.length - 1], 1);
  }

  private static void protobuf(String descriptors) {
    ProtobufSchema schema = new ProtobufSchema();
    schema.add(descriptors.getBytes(ISO_8859_1));
    try {
      new ProtobufRewriter(schema, (names, value, isText) -> value + "x")
          .rewrite(
              field(1, field(1, "a")).getBytes(ISO_8859_1),
              schema.typeOf(Headers.of("Content-Type", "application/grpc"), "/p.S/C", true));
    } catch (OpaqueBodyException unfit) {
      /* Redaction removes such a body. */
    }
  }

  /** A package p with a message M, and a service S whose method C takes that. */
  private static String descriptors() {
    return field(
        1,
        field(2, "p")
            + field(4, field(1, "M") + field(2, field(1, "a") + "\30\1\50\13" + field(6, ".p.M")))
            + field(
                6, field(1, "S") + field(2, field(1, "C") + field(2, ".p.M") + field(3, ".p.M"))));
  }

  private static String field(int number, String octets) {
    return "" + (char) (number << 3 | 2) + (char) octets.length() + octets;
  }

  private static Path fileOf(String octets) throws IOException {
    return Files.writeString(
        Path.of("target", "fuzzed-" + ProcessHandle.current().pid()), octets, ISO_8859_1);
  }
}
