package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files in {@code version-2} stand for what users have stored. They must never be changed. */
class FormatVersionTwoTest {
  private static final List<HttpRequestRecord> RECORDS =
      List.of(
          record("plain", "ws", "GET").build(),
          record("push", "wss", "TEXT").direction(Direction.PUSH).parent("plain").build(),
          record("raw", "tcp", "DATA")
              .response(RecordedResponse.of(200, Headers.EMPTY, Payload.of("ok")))
              .build(),
          record("round", "postgresql", "QUERY").build(),
          record("call", "https", "POST").direction(Direction.OUTGOING).parent("plain").build());

  private static HttpRequestRecord.Builder record(String id, String scheme, String method) {
    return HttpRequestRecord.builder()
        .id(id)
        .timestamp(Traffic.START)
        .scheme(scheme)
        .method(method)
        .uri("/")
        .connection("c")
        .payload(Payload.of("hi"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"records.csv", "records.jsonl"})
  void recordsOpenWhole(String name) throws IOException {
    assertThat(read(name)).isEqualTo(RECORDS);
  }

  /** Release 1 skips and names a record of any version but 1. */
  @Test
  void onlyWhatReleaseOneMaySendAsHttpHasVersionOne() throws IOException {
    assertThat(
            new String(InMemory.write("base64", RECORDS), UTF_8)
                .lines()
                .map(
                    line ->
                        new String(
                            Base64.getDecoder().decode(line.substring(line.lastIndexOf('\t') + 1)),
                            ISO_8859_1)))
        .map(blob -> (int) blob.charAt(blob.indexOf("HRRS") + 4))
        .containsExactly(1, 2, 2, 2, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fields.csv", "fields.jsonl"})
  void fieldsOpenWithTheirTypes(String name) throws IOException {
    assertThat(read(name))
        .containsExactly(
            record("reading", "mqtt", "PUBLISH")
                .fields(
                    Map.of(
                        "n",
                        7L,
                        "load",
                        new BigDecimal("0.50"),
                        "on",
                        true,
                        "name",
                        "Zoë",
                        "raw",
                        Payload.of(new byte[] {-1}),
                        "list",
                        List.of(1L, 2L)))
                .build());
  }

  private static List<HttpRequestRecord> read(String name) throws IOException {
    return Traffic.readAll(
        Records.read(
            Prerequisites.projectRoot()
                .resolve("testing/hrrs-system-tests/src/test/resources/version-2/" + name)));
  }
}
