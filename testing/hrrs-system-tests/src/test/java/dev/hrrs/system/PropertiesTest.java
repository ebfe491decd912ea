package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.distiller.spi.ExchangeText;
import dev.hrrs.records.Records;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.Rules;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class PropertiesTest {
  private static final String SEED = "20260102";

  @Provide
  Arbitrary<List<HttpRequestRecord>> recordings() {
    return Exchanges.any().list().ofMinSize(1).ofMaxSize(8).uniqueElements(HttpRequestRecord::id);
  }

  @Provide
  Arbitrary<String> formats() {
    return Arbitraries.of("base64", "jsonl", "har", "gor");
  }

  @Property(seed = SEED, tries = 1000)
  void everyFormatRoundTrips(
      @ForAll("formats") String format, @ForAll("recordings") List<HttpRequestRecord> records)
      throws IOException {
    assertThat(
            InMemory.read(InMemory.write(format, records)).stream()
                .map(record -> keptBy(format, record)))
        .containsExactlyInAnyOrderElementsOf(
            records.stream().map(record -> keptBy(format, record)).toList());
  }

  private static HttpRequestRecord keptBy(String format, HttpRequestRecord record) {
    return format.equals("gor")
        ? record.toBuilder().group("").client(null).connection(null).scheme(null).build()
        : record;
  }

  /** A text that holds a secret, and its content type. */
  record Carrier(String type, String text) {
    Carrier inside(String wrapper) {
      return switch (wrapper) {
        case "json" ->
            new Carrier("application/json", "{\"note\":[\"" + Escaping.JSON.encode(text) + "\"]}");
        case "form" ->
            new Carrier(
                "application/x-www-form-urlencoded", "note=" + URLEncoder.encode(text, UTF_8));
        case "escaped" ->
            new Carrier(
                "text/plain", text.matches("[{<].*") ? Escaping.PERCENT.encode(text) : text);
        case "url" ->
            new Carrier("text/plain", "https://shop.test/?note=" + URLEncoder.encode(text, UTF_8));
        default ->
            new Carrier(
                "application/xml",
                "<note>" + text.replace("&", "&amp;").replace("<", "&lt;") + "</note>");
      };
    }
  }

  @Provide
  Arbitrary<Carrier> carriers() {
    Arbitrary<Carrier> innermost =
        Combinators.combine(
                Arbitraries.of(
                    "password", "apiKey", "access_token", "X-Csrf-Token", "client_secret"),
                Arbitraries.strings()
                    .alpha()
                    .numeric()
                    .ofMaxLength(12)
                    .map(tail -> "canary7" + tail),
                Arbitraries.of(
                    new Carrier("application/json", "{\"a\":[{\"NAME\":\"VALUE\"}]}"),
                    new Carrier("application/json", "{\"NAME\":{\"a\":[1,\"VALUE\"]}}"),
                    new Carrier("application/json", "{\"VALUE@shop.test\":true}"),
                    new Carrier("application/x-www-form-urlencoded", "a=1&NAME=VALUE"),
                    new Carrier(
                        "text/html",
                        "<form><input type=\"hidden\" name=\"NAME\" value=\"VALUE\"></form>"),
                    new Carrier("application/xml", "<a><NAME>VALUE</NAME></a>"),
                    new Carrier("text/plain", "https://ann:VALUE@shop.test/"),
                    new Carrier("text/plain", "write to VALUE@shop.test today")))
            .as(
                (name, value, form) ->
                    new Carrier(
                        form.type(), form.text().replace("NAME", name).replace("VALUE", value)));
    return Combinators.combine(
            innermost, Arbitraries.of("json", "form", "url", "escaped", "xml").list().ofMaxSize(2))
        .as(
            (inner, wrappers) -> {
              Carrier carrier = inner;
              for (String wrapper : wrappers) {
                carrier = carrier.inside(wrapper);
              }
              return carrier;
            });
  }

  @Property(seed = SEED, tries = 3000)
  void redactionLeavesNoCanary(@ForAll("carriers") Carrier carrier, @ForAll boolean gzipped)
      throws IOException {
    Headers headers =
        Headers.of(
            "Content-Type",
            carrier.type(),
            "Content-Encoding",
            gzipped ? "gzip" : "identity",
            "X-Note",
            carrier.text());
    Payload body = ContentCodings.encode(headers, carrier.text().getBytes(UTF_8));
    HttpRequestRecord redacted =
        Rules.builder()
            .add("redact", "credentials")
            .add("redact", "pii")
            .build()
            .redact(
                Traffic.record(1).toBuilder()
                    .uri("/?note=" + URLEncoder.encode(carrier.text(), UTF_8))
                    .headers(headers)
                    .payload(body)
                    .response(RecordedResponse.of(200, headers, body))
                    .build());
    assertThat(redacted.payload().isComplete()).isTrue();
    assertThat(ExchangeText.of(redacted, BodyLimits.DEFAULTS))
        .contains("r0")
        .doesNotContain("canary");
  }

  enum Fate {
    WRITTEN,
    FILTERED,
    DAMAGED,
    UNFIT
  }

  @Property(seed = SEED, tries = 300)
  void everyRecordThatIsReadIsWrittenFilteredOrSkipped(
      @ForAll List<Fate> others, @ForAll boolean json) throws IOException {
    List<Fate> fates = Stream.concat(Stream.of(Fate.WRITTEN), others.stream()).toList();
    Path input = Files.createTempFile("hrrs-test", ".in");
    try {
      try (OutputStream out = Files.newOutputStream(input)) {
        for (Fate fate : fates) {
          byte[] line =
              InMemory.write(
                  json ? "jsonl" : "base64",
                  List.of(Traffic.record(1).toBuilder().id(fate.name()).build()));
          out.write(line, 0, fate == Fate.DAMAGED ? line.length / 2 : line.length - 1);
          out.write('\n');
        }
      }
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      Distiller distiller =
          new Distiller(
              record ->
                  switch (Fate.valueOf(record.id())) {
                    case FILTERED -> List.of();
                    case UNFIT -> List.of(record.toBuilder().uri("/".repeat(70_000)).build());
                    default -> List.of(record);
                  },
              skip -> {});
      Accounting accounting;
      try (HttpRequestRecordReader reader =
              Records.read(List.of(input.toString()), InMemory.QUIET);
          HttpRequestRecordWriter writer = InMemory.format("base64").newWriter(output)) {
        accounting = distiller.distill(reader, writer);
      }
      assertThat(accounting.read()).isEqualTo(fates.size());
      assertThat(accounting.filtered()).isEqualTo(Collections.frequency(fates, Fate.FILTERED));
      assertThat(accounting.delivered())
          .isEqualTo(Collections.frequency(fates, Fate.WRITTEN))
          .isEqualTo(InMemory.read(output.toByteArray()).size());
    } finally {
      Files.delete(input);
    }
  }
}
