package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.records.Records;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.report.Results;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files in {@code version-1} stand for what users have stored. They must never be changed. */
class FormatVersionOneTest {
  private static final Path FILES =
      Prerequisites.projectRoot().resolve("testing/hrrs-system-tests/src/test/resources/version-1");

  /** The second one needs every tag. */
  static final List<HttpRequestRecord> RECORDS =
      List.of(
          HttpRequestRecord.builder()
              .id("plain")
              .timestamp(Traffic.START)
              .group("a.b")
              .method("GET")
              .uri("/a/b?x=1")
              .headers(Headers.of("Host", "shop.test"))
              .build(),
          HttpRequestRecord.builder()
              .id("with\ttab")
              .timestamp(Instant.parse("2026-01-02T03:04:05.678901Z"))
              .group("line\nbreak")
              .method("PURGE")
              .uri("/caf\u00e9")
              .headers(Headers.of("Accept", "a", "accept", "b"))
              .payload(Payload.of("start").withState(Payload.State.UNREAD, 5_000_000_000L))
              .trailers(Headers.of("Checksum", "1"))
              .connection("c7")
              .client("2001:db8::1")
              .protocol("HTTP/2.0")
              .scheme("https")
              .response(
                  RecordedResponse.of(
                          201,
                          Headers.of("Location", "/7"),
                          Payload.of(new byte[] {0, -1}).withState(Payload.State.CUT, 3))
                      .withDuration(Duration.ofNanos(1_200_000))
                      .withTrailers(Headers.of("grpc-status", "0")))
              .build());

  @ParameterizedTest
  @ValueSource(strings = {"records.csv", "records.csv.gz", "records.jsonl"})
  void recordsOpenWhole(String name) throws IOException {
    assertThat(Traffic.readAll(Records.read(FILES.resolve(name)))).isEqualTo(RECORDS);
  }

  @Test
  void resultsOpenWhole() throws IOException {
    ReplaySummary summary =
        Results.read(List.of(FILES.resolve("run.results")), 10, SkipHandler.WARN, sample -> {});
    assertThat(summary.accounting().describe("sent"))
        .isEqualTo("2 read = 2 sent + 0 filtered + 0 skipped");
    assertThat(summary.errorRate()).isEqualTo(0.5);
    assertThat(summary.warnings()).isEmpty();
  }
}
