package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.records.Fixtures;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class RoundTripTest {
  private static final Arbitrary<String> TEXT =
      Arbitraries.strings()
          .withCharRange('\0', '\u017f')
          .withChars('\u20ac', '\ufeff', '\ufffd')
          .ofMaxLength(20);

  @Provide
  Arbitrary<HttpRequestRecord> records() {
    Arbitrary<Headers> headers =
        Combinators.combine(TEXT, TEXT).as(Header::new).list().ofMaxSize(4).map(Headers::of);
    Arbitrary<Payload> payloads =
        Combinators.combine(
                Arbitraries.bytes().array(byte[].class).ofMaxSize(7000),
                Arbitraries.of(Payload.State.class),
                Arbitraries.longs().greaterOrEqual(0))
            .as(
                (bytes, state, missing) ->
                    Payload.of(bytes)
                        .withState(state, state == Payload.State.COMPLETE ? 0 : missing));
    Arbitrary<Long> micros = Arbitraries.longs().between(0, 4_000_000_000_000_000L);
    Arbitrary<RecordedResponse> responses =
        Combinators.combine(
                Arbitraries.integers().between(0, 999),
                headers,
                payloads,
                headers,
                micros.injectNull(0.3))
            .as(
                (status, head, body, trailers, duration) ->
                    RecordedResponse.of(status, head, body)
                        .withTrailers(trailers)
                        .withDuration(
                            duration == null ? null : Duration.of(duration, ChronoUnit.MICROS)));
    return Combinators.combine(
            TEXT.list().ofSize(3),
            micros,
            headers,
            payloads,
            headers,
            responses.injectNull(0.3),
            TEXT.injectNull(0.5).list().ofSize(4))
        .as(
            (text, time, head, body, trailers, response, facts) ->
                HttpRequestRecord.builder()
                    .id(text.get(0))
                    .group(text.get(1))
                    .uri(text.get(2))
                    .timestamp(Instant.EPOCH.plus(time, ChronoUnit.MICROS))
                    .method("PROPFIND")
                    .headers(head)
                    .payload(body)
                    .trailers(trailers)
                    .response(response)
                    .connection(facts.get(0))
                    .client(facts.get(1))
                    .protocol(facts.get(2))
                    .scheme(facts.get(3))
                    .build());
  }

  private static List<HttpRequestRecord> parse(String lines, SkipHandler handler)
      throws IOException {
    return Fixtures.drain(
        new Base64Format()
            .newReader(
                new ByteArrayInputStream(lines.getBytes(UTF_8)),
                "f",
                ReadOptions.DEFAULTS.withSkipHandler(handler)));
  }

  @Property(seed = "1", tries = 500)
  void everyRecordComesBackEqual(@ForAll("records") HttpRequestRecord record) throws IOException {
    assertThat(parse(Fixtures.lines(List.of(record, record)), SkipHandler.STRICT))
        .containsExactly(record, record);
  }

  @Property(seed = "2", tries = 300)
  void theOriginalsWayOfReadingFindsTheRequest(@ForAll("records") HttpRequestRecord record)
      throws IOException {
    String[] columns = Fixtures.lines(List.of(record)).split("\t", -1);
    assertThat(columns).hasSize(5);
    DataInputStream blob =
        new DataInputStream(
            new ByteArrayInputStream(Base64.getDecoder().decode(columns[4].trim())));
    assertThat(blob.readUTF()).isEqualTo(record.uri());
    assertThat(blob.readInt()).isEqualTo(record.headers().size());
    for (Header header : record.headers()) {
      assertThat(new Header(blob.readUTF(), blob.readUTF())).isEqualTo(header);
    }
    assertThat(blob.readInt())
        .isEqualTo(Math.min(record.payload().missingBytes(), Integer.MAX_VALUE));
    assertThat(blob.readNBytes(blob.readInt())).isEqualTo(record.payload().bytes());
  }

  @Property(seed = "3", tries = 2000)
  void anAlteredBlobGivesARecordOrASkipAndNeverACrash(
      @ForAll("records") HttpRequestRecord record, @ForAll int place, @ForAll byte value)
      throws IOException {
    String line = Fixtures.lines(List.of(record)).stripTrailing();
    int blobStart = line.lastIndexOf('\t') + 1;
    byte[] blob = Base64.getDecoder().decode(line.substring(blobStart));
    blob[Math.floorMod(place, blob.length)] = value;
    List<Skip> skips = new ArrayList<>();
    int records =
        parse(line.substring(0, blobStart) + Base64.getEncoder().encodeToString(blob), skips::add)
            .size();
    assertThat(records + skips.size()).isEqualTo(1);
  }
}
