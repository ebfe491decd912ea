package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.distiller.spi.ExchangeText;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each limit, just below and far above. The recorder's memory is tried in the filter's tests. */
class LimitsIT extends Shell {
  private static final int MIB = 1 << 20;

  private static byte[] gzip(byte[] bytes) {
    return ContentCodings.encode(Headers.of("Content-Encoding", "gzip"), bytes).bytes();
  }

  /** Inflates to the start, this many MiB of one letter, and the end. */
  private static byte[] bomb(String start, int mebibytes, String end) {
    return Frames.join(
        gzip(start.getBytes(UTF_8)),
        Frames.join(
            Collections.nCopies(mebibytes, gzip("A".repeat(MIB).getBytes(UTF_8))).toArray()),
        gzip(end.getBytes(UTF_8)));
  }

  private static HttpRequestRecord post(byte[] body, String... headers) {
    return Traffic.record(1).toBuilder()
        .method("POST")
        .headers(Headers.of(headers))
        .payload(Payload.of(body))
        .build();
  }

  private static String text(String format, int number) throws IOException {
    return new String(InMemory.write(format, List.of(Traffic.record(number))), UTF_8);
  }

  @ParameterizedTest
  @CsvSource({"10485760,0", "419430400,408944640"})
  void aCapturedBodyIsCut(int size, long missing) throws Exception {
    Frames.Talk talk = new Frames.Talk(2, 1, 1);
    try (Program capture = start("hrrs capture -i - -o out.csv")) {
      try (OutputStream in = capture.input()) {
        in.write(
            Frames.pcap(
                101,
                List.of(talk.client("POST / HTTP/1.1\r\nContent-Length: " + size + "\r\n\r\n"))));
        String segment = "A".repeat(1 << 15);
        for (int sent = 0; sent < size; sent += segment.length()) {
          in.write(Frames.pcapPacket(1, talk.client(segment), MIB));
        }
      }
      assertThat(capture.await().err()).contains("1 read = 1 written");
    }
    assertThat(load("out.csv"))
        .extracting(record -> record.payload().size(), record -> record.payload().missingBytes())
        .containsExactly(tuple(10 * MIB, missing));
  }

  @ParameterizedTest
  @CsvSource({"csv,47", "gor,63"})
  void aLineJustBelowTheLimitIsConverted(String format, int mebibytes) throws Exception {
    store(
        "in." + format,
        List.of(
            post(
                "A".repeat(mebibytes * MIB).getBytes(UTF_8),
                "Content-Length",
                "" + mebibytes * MIB)));
    String outputs = format.equals("csv") ? " -o out.gor -o out.csv -o out.jsonl" : " -o out.gor";
    assertThat(run("hrrs distill -i in." + format + outputs).err()).contains("1 read = 1 written");
    assertThat(load("out.gor").get(0).payload().size()).isEqualTo(mebibytes * MIB);
  }

  @ParameterizedTest
  @CsvSource({
    "jsonl,20,0,1 written",
    "har,20,0,1 written",
    "jsonl,63,2,in.jsonl:1: out of memory",
    "har,63,2,in.har: entry 1: out of memory"
  })
  void jsonNeedsMoreHeapAndSaysWhere(String format, int mebibytes, int code, String message)
      throws Exception {
    store("in." + format, List.of(post("A".repeat(mebibytes * MIB).getBytes(UTF_8))));
    Program.Result result = run("hrrs distill -i in." + format + " -o out." + format);
    assertThat(result.err()).contains(message);
    assertThat(result.code()).isEqualTo(code);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"base64|x|", "jsonl|{\"body\":\"|\"}", "gor|1 a 1|"})
  void aLineFarAboveItIsSkippedAndNamed(String format, String start, String end) throws Exception {
    String lineEnd = format.equals("gor") ? "\n\ud83d\udc35\ud83d\ude48\ud83d\ude49\n" : "\n";
    Files.write(
        directory.resolve("in.gz"),
        bomb(
            text(format, 1) + start,
            1024,
            requireNonNullElse(end, "") + lineEnd + text(format, 2)));
    assertThat(run("hrrs distill -i in.gz -o out.csv").err())
        .contains("in.gz:", "3 read = 2 written + 0 filtered + 1 skipped (too large: 1)");
  }

  @Test
  void aHarEntryFarAboveItIsNamed() throws Exception {
    String[] around =
        new String(
                InMemory.write("har", List.of(Traffic.record(0), post("BODY".getBytes(UTF_8)))),
                UTF_8)
            .split("BODY", -1);
    Files.write(directory.resolve("in.gz"), bomb(around[0], 1024, around[1]));
    assertThat(run("hrrs distill -i in.gz -o out.csv").err())
        .contains("in.gz", "2 read = 1 written + 0 filtered + 1 skipped");
  }

  @ParameterizedTest
  @CsvSource({"1,65535,0", "1,5000000,1", "4,65000,0", "400,65000,1", "500000,1,1"})
  void aHeadOrAValueThatIsTooLargeIsSkipped(int headers, int length, int skipped) throws Exception {
    Files.writeString(
        directory.resolve("in.jsonl"),
        text("jsonl", 0)
            + "{\"method\":\"GET\",\"uri\":\"/\",\"headers\":["
            + String.join(
                ",", Collections.nCopies(headers, "[\"X\",\"" + "A".repeat(length) + "\"]"))
            + "]}\n");
    assertThat(run("hrrs distill -i in.jsonl -o out.csv").err())
        .contains("2 read = " + (2 - skipped) + " written + 0 filtered + " + skipped + " skipped");
  }

  @Test
  void aLineOfCountlessSmallValuesIsSkipped() throws Exception {
    Files.writeString(
        directory.resolve("in.jsonl"),
        text("jsonl", 0)
            + "{\"method\":\"GET\",\"uri\":\"/\",\"headers\":["
            + "[\"a\",\"b\"],".repeat(6_000_000)
            + "[\"a\",\"b\"]]}\n");
    assertThat(run("hrrs distill -i in.jsonl -o out.csv").err())
        .contains("2 read = 1 written + 0 filtered + 1 skipped");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0001 2f 7fffffff",
        "0001 2f 00000000 00000000 7fffffff 41",
        "ffff 2f",
        "0001 2f 00000000 00000000 00000000 48525253 01 02 7fffffff"
      })
  void aLengthThatLiesIsNotTrusted(String blob) throws Exception {
    Files.writeString(
        directory.resolve("in.csv"),
        text("base64", 0)
            + "a\t20260102-030405.000+0000\t\tGET\t"
            + Base64.getEncoder().encodeToString(Frames.join(blob)));
    assertThat(run("hrrs distill -i in.csv -o out.csv").err())
        .contains("in.csv:2", "2 read = 1 written + 0 filtered + 1 skipped");
  }

  /** The limit is a twelfth of this heap. */
  @ParameterizedTest
  @CsvSource({"19,COMPLETE", "400,REMOVED"})
  void aBodyThatInflatesTooFarIsOpaque(int mebibytes, Payload.State state) throws Exception {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(body)) {
      out.write("{\"password\":\"canary\",\"a\":\"".getBytes(UTF_8));
      for (int i = 0; i < mebibytes; i++) {
        out.write("A".repeat(MIB).getBytes(UTF_8));
      }
      out.write("\"}".getBytes(UTF_8));
    }
    assertRedacted(
        post(body.toByteArray(), "Content-Type", "application/json", "Content-Encoding", "gzip"),
        state);
  }

  @ParameterizedTest
  @CsvSource({
    "application/json,[,],499,COMPLETE",
    "application/json,[,],1000000,REMOVED",
    "application/xml,<a>,</a>,499,COMPLETE",
    "application/xml,<a>,</a>,1000000,REMOVED",
    "text/html,<div>,</div>,499,COMPLETE",
    "text/html,<div>,</div>,500000,COMPLETE"
  })
  void deepNestingIsOpaque(String type, String open, String close, int depth, Payload.State state)
      throws Exception {
    String secret =
        type.endsWith("json")
            ? "{\"password\":\"canary\"}"
            : "<input name='password' value='canary'/>";
    assertRedacted(
        post(
            (open.repeat(depth) + secret + close.repeat(depth)).getBytes(UTF_8),
            "Content-Type",
            type),
        state);
  }

  @Test
  void xmlEntitiesAreNeitherExpandedNorFetched() throws Exception {
    Path file = Files.writeString(directory.resolve("private.txt"), "canary");
    String entities =
        IntStream.range(0, 12)
            .mapToObj(i -> "<!ENTITY e" + (i + 1) + " '" + ("&e" + i + ";").repeat(10) + "'>")
            .collect(Collectors.joining());
    String xml =
        "<!DOCTYPE a [<!ENTITY e0 SYSTEM '" + file.toUri() + "'>" + entities + "]><a>&e12;&e0;</a>";
    assertRedacted(
        post(xml.getBytes(UTF_8), "Content-Type", "application/xml"), Payload.State.REMOVED);
  }

  /**
   * The body also goes through all else that looks into one: inspection, correlation and
   * comparison.
   */
  private void assertRedacted(HttpRequestRecord request, Payload.State state) throws Exception {
    store(
        "in.csv",
        List.of(
            request.toBuilder()
                .response(RecordedResponse.of(200, request.headers(), request.payload()))
                .build()));
    assertThat(run("hrrs distill -i in.csv -o out.csv --redact credentials").code()).isZero();
    HttpRequestRecord redacted = load("out.csv").get(0);
    assertThat(redacted.payload().state()).isEqualTo(state);
    assertThat(ExchangeText.of(redacted, BodyLimits.DEFAULTS).contains("canary")).isFalse();
    assertThat(run("hrrs inspect -i in.csv").code()).isZero();
    String[] headers =
        request.headers().asList().stream()
            .map(header -> header.name() + ": " + header.value())
            .toArray(String[]::new);
    try (ScriptedServer server =
        new ScriptedServer(
            (sent, reply) ->
                reply.send(200, new String(request.payload().bytes(), ISO_8859_1), headers))) {
      assertThat(run("hrrs diff -i in.csv --candidate " + server.url()).code()).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({"1000,false", "20000,true"})
  void furtherGroupsAreFolded(int groups, boolean folded) throws Exception {
    store(
        "in.csv",
        IntStream.range(0, groups)
            .mapToObj(
                i ->
                    Traffic.record(i).toBuilder()
                        .group(
                            Integer.toString(i)
                                .chars()
                                .mapToObj(digit -> Character.toString(digit - '0' + 'q'))
                                .collect(Collectors.joining("", "route-", "")))
                        .build())
            .toList());
    try (ScriptedServer server = new ScriptedServer()) {
      String summary =
          run("hrrs replay -i in.csv --speed max --connections 8 --json - --report run.html"
                  + " --target "
                  + server.url())
              .out();
      assertThat(Pattern.compile("\"route-").matcher(summary).results()).hasSize(1000);
      assertThat(summary.contains("\"other\"")).isEqualTo(folded);
    }
  }

  @Test
  void aHarEntryOfCountlessSmallValuesIsSkipped() throws Exception {
    String har = new String(InMemory.write("har", Traffic.records(0, 2)), UTF_8);
    Files.writeString(
        directory.resolve("in.har"),
        har.replaceFirst("\"_id\"", "\"_frames\":[" + "{},".repeat(10_000_000) + "{}],$0"));
    assertThat(run("hrrs distill -i in.har -o out.csv").err())
        .contains("entry 1", "2 read = 1 written + 0 filtered + 1 skipped");
  }

  /** These inputs are large enough for the optimizing compiler to pay. */
  @Override
  List<String> compilerFlags() {
    return super.compilerFlags().stream().filter(flag -> !flag.contains("Tiered")).toList();
  }
}
