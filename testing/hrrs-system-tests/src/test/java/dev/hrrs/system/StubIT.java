package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code hrrs stub} as the mock server that a replay of the same recording is sent to. */
class StubIT {
  @TempDir Path directory;

  @Test
  void itServesARecordingAndEndsWithOneIfACallHadNoAnswer() throws Exception {
    HttpRequestRecord exchange =
        HttpRequestRecord.builder()
            .id("a")
            .timestamp(Traffic.START)
            .method("GET")
            .uri("/rates")
            .response(RecordedResponse.of(203, Headers.EMPTY, Payload.of("1.08")))
            .build();
    Traffic.write(Records.write(directory.resolve("known.jsonl")), List.of(exchange));
    Traffic.write(
        Records.write(directory.resolve("other.jsonl")),
        List.of(exchange.toBuilder().uri("/rates?day=2").build()));
    try (Program stub =
        Program.jar(directory, "hrrs", "stub", "-i", "known.jsonl", "--listen", 0)) {
      String target = "http://127.0.0.1:" + stub.awaitError("listening on port (\\d+)");
      for (String file : List.of("known.jsonl", "other.jsonl")) {
        assertThat(
                Program.jar(
                        directory,
                        "hrrs",
                        "replay",
                        "-i",
                        file,
                        "--target",
                        target,
                        "--fail-if",
                        "mismatches>0")
                    .await()
                    .code())
            .isEqualTo(file.startsWith("known") ? 0 : 1);
      }
      stub.terminate();
      Program.Result result = stub.await();
      assertThat(result.err())
          .contains(
              "the nearest is GET /rates", "2 calls = 1 answered + 1 with no recorded answer");
      assertThat(result.code()).isOne();
    }
  }
}
