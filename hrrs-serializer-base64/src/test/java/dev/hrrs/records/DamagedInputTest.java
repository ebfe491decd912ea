package dev.hrrs.records;

import static dev.hrrs.records.Fixtures.gzip;
import static dev.hrrs.records.Fixtures.lines;
import static dev.hrrs.records.Fixtures.load;
import static dev.hrrs.records.Fixtures.records;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DamagedInputTest {
  @TempDir Path directory;

  private Path file(byte[]... parts) throws IOException {
    Path file = directory.resolve("my traffic.csv");
    try (OutputStream out = Files.newOutputStream(file)) {
      for (byte[] part : parts) {
        out.write(part);
      }
    }
    return file;
  }

  private Path file(String text) throws IOException {
    return file(text.getBytes(UTF_8));
  }

  static Stream<byte[]> savedForms() throws IOException {
    String clean = lines(records(3));
    return Stream.of(
        clean.strip().getBytes(UTF_8),
        ("\ufeff" + clean).getBytes(UTF_8),
        clean.replace("\n", "\r\n").getBytes(UTF_8),
        clean.replace("\n", "\r").getBytes(UTF_8),
        clean.replace("\n", " \n\n,,,,\n").getBytes(UTF_8),
        ("\ufeff" + clean).getBytes(UTF_16LE),
        clean.getBytes(UTF_16BE),
        gzip(clean.getBytes(UTF_8)),
        gzip(gzip(clean.getBytes(UTF_16LE))),
        clean.replace('\t', ';').getBytes(UTF_8),
        clean.replace("\n", ",,\n").getBytes(UTF_8),
        clean.replaceAll("[^\t\n]+", "\"$0\"").replace('\t', ',').getBytes(UTF_8),
        clean.replaceAll("[^\t\n]+", "\"$0\"").getBytes(UTF_8),
        clean.replaceAll(".+", "\"$0\"").getBytes(UTF_8));
  }

  @ParameterizedTest(name = "form {index}")
  @MethodSource("savedForms")
  void aFileReadsTheSameHoweverItWasSaved(byte[] content) throws IOException {
    assertThat(load(file(content))).isEqualTo(new Fixtures.Loaded(records(3), List.of()));
  }

  @Test
  void aDamagedLineIsNamedAndTheRestIsRead() throws IOException {
    List<String> good = lines(records(2)).lines().toList();
    Path file =
        file(
            String.join(
                "\r\n",
                "title",
                good.get(0),
                "",
                good.get(0).substring(0, good.get(0).length() - 7),
                good.get(0).replace("20260102", "20261302"),
                good.get(0).replace("POST", "P ST"),
                good.get(0).replace("AAAA", "AA*A"),
                good.get(1)));
    Fixtures.Loaded loaded = load(file);
    assertThat(loaded.ids()).containsExactly("r0", "r1");
    assertThat(loaded.skips())
        .extracting(skip -> skip.toString().substring(file.toString().length()))
        .containsExactly(
            ":1: expected 5 tab-separated fields, found 1",
            ":4: the record is cut short (5 of 10 body bytes)",
            ":5: the time '20261302-030405.000+0000' is not like 20260102-030405.678+0000",
            ":6: 'P ST' is not an HTTP method",
            ":7: the fifth field is not Base64 (Illegal base64 character 2a)");
  }

  @Test
  void strictStopsAtTheDamagedLine() throws IOException {
    Path file = file(lines(records(1)) + "oops\n" + lines(records(1)));
    try (HttpRequestRecordReader reader =
        Records.read(
            List.of(file.toString()), ReadOptions.DEFAULTS.withSkipHandler(SkipHandler.STRICT))) {
      assertThat(reader.read()).isNotNull();
      assertThatThrownBy(reader::read).hasMessageStartingWith(file + ":2: ");
    }
  }

  @Test
  void everyLineBeforeTheFirstRecordIsCounted() throws IOException {
    Fixtures.Loaded loaded = load(file("junk\n".repeat(2500) + lines(records(1))));
    assertThat(loaded.skips().stream().mapToLong(Skip::count).sum()).isEqualTo(2500);
  }

  @Test
  void aLineIsReadUpToTheLimitAndSkippedPastIt() throws IOException {
    String big =
        lines(
            List.of(
                Fixtures.record("big", 0).toBuilder()
                    .payload(Payload.of(new byte[100_000]))
                    .build()));
    Path file = file(big + lines(records(1)) + big.strip());
    assertThat(load(file, ReadOptions.DEFAULTS.withMaxLineBytes(big.length() - 1)).ids())
        .containsExactly("big", "r0", "big");
    for (int limit : new int[] {big.length() - 2, 200}) {
      Fixtures.Loaded loaded = load(file, ReadOptions.DEFAULTS.withMaxLineBytes(limit));
      assertThat(loaded.ids()).containsExactly("r0");
      assertThat(loaded.skips())
          .extracting(Skip::place, Skip::reason)
          .containsExactly(tuple(file + ":1", "too large"), tuple(file + ":3", "too large"));
    }
  }

  @Test
  void aHeadPastItsLimitIsSkipped() throws IOException {
    HttpRequestRecord big =
        Fixtures.record("big", 0).toBuilder()
            .headers(Headers.of(Collections.nCopies(5, new Header("X", "x".repeat(60_000)))))
            .build();
    Fixtures.Loaded loaded = load(file(lines(List.of(big)) + lines(records(1))));
    assertThat(loaded.ids()).containsExactly("r0");
    assertThat(loaded.skips()).extracting(Skip::reason).containsExactly("too large");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|it is empty",
        "{\"log\":{}}|a HAR file",
        "<html>|XML or HTML",
        "hello|plain text",
        "PK\003\004x|a zip archive",
        "a\t20260102-030405.000+0000\tg\tGET\tAA|an HRRS record file"
      })
  void aFileWithNoRecordSaysWhatItLooksLike(String content, String likeness) {
    assertThatThrownBy(() -> load(file(content)))
        .hasMessageContaining("my traffic.csv: no ")
        .hasMessageContaining(likeness);
  }

  @Test
  void gzipTornAnywhereGivesItsWholeLinesAndOneWarning() throws IOException {
    byte[] first = gzip(lines(records(2)).getBytes(UTF_8));
    byte[] second = gzip(lines(records(5)).getBytes(UTF_8));
    int most = 0;
    for (int length = 1; length < second.length; length++) {
      Fixtures.Loaded loaded = load(file(first, Arrays.copyOf(second, length)));
      assertThat(loaded.records().size()).isGreaterThanOrEqualTo(Math.max(2, most));
      assertThat(loaded.skips())
          .extracting(Skip::detail)
          .containsExactly("the gzip data is cut short");
      most = loaded.records().size();
    }
    assertThat(most).isEqualTo(7);
  }

  @Test
  void readingGoesOnAtTheMemberAfterCorruptGzip() throws IOException {
    byte[] member = gzip(lines(records(2)).getBytes(UTF_8));
    byte[] corrupt = member.clone();
    corrupt[10] = 7;
    Fixtures.Loaded loaded = load(file(member, corrupt, member, new byte[512]));
    assertThat(loaded.ids()).containsExactly("r0", "r1", "r0", "r1");
    assertThat(loaded.skips()).singleElement().asString().contains(":3: the gzip data is corrupt");
  }
}
