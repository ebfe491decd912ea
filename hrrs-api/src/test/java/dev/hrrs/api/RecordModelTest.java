package dev.hrrs.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecordModelTest {
  private static HttpRequestRecord.Builder request() {
    return HttpRequestRecord.builder()
        .id("a")
        .timestamp(Instant.EPOCH)
        .method("GET")
        .uri("/p?token=secret");
  }

  @Test
  void headersKeepOrderAndRepeatsAndMatchInAnyCase() {
    Headers headers = Headers.of("X-A", "1", "Host", "h", "x-a", "2");
    assertThat(headers.all("X-a")).containsExactly("1", "2");
    assertThat(headers.with("x-a", "3")).isEqualTo(Headers.of("X-A", "3", "Host", "h"));
    assertThat(headers.with("New", "3").get(3)).isEqualTo(new Header("New", "3"));
    assertThat(headers.without("X-A")).isEqualTo(Headers.of("Host", "h"));
  }

  @Test
  void aPayloadCannotBeChangedThroughItsArrays() {
    byte[] bytes = {1, 2};
    Payload payload = Payload.of(bytes);
    bytes[0] = 9;
    payload.bytes()[1] = 9;
    assertThat(payload.bytes()).containsExactly(1, 2);
    assertThat(payload.asByteBuffer().isReadOnly()).isTrue();
  }

  @Test
  void aCopyEqualsItsOriginal() {
    HttpRequestRecord record =
        request()
            .client("::1")
            .connection("7")
            .protocol("HTTP/2.0")
            .scheme("https")
            .trailers(Headers.of("t", "1"))
            .response(RecordedResponse.of(200, Headers.EMPTY, Payload.of("ok")))
            .build();
    assertThat(record.toBuilder().build()).isEqualTo(record).hasSameHashCodeAs(record);
    assertThat(record.toBuilder().response(null).build()).isNotEqualTo(record);
  }

  @Test
  void anyTokenIsAMethodAndNothingElseIs() {
    assertThat(request().method("M-SEARCH").build().method()).isEqualTo("M-SEARCH");
    assertThatThrownBy(() -> request().method("GET /x").build())
        .hasMessage("'GET /x' is not an HTTP method");
  }

  @Test
  void aMissingPartIsNamed() {
    assertThatThrownBy(() -> HttpRequestRecord.builder().id("a").build())
        .hasMessage("a record needs its timestamp");
  }

  @Test
  void aLoggedRecordShowsNoQuery() {
    assertThat(request().build()).hasToString("a GET /p");
  }

  @Test
  void accountingAddsUp() {
    assertThat(new Accounting(5, 2, Map.of("damaged", 1L, "cut", 2L)).describe("sent"))
        .isEqualTo("10 read = 5 sent + 2 filtered + 3 skipped (cut: 2, damaged: 1)");
  }

  @Test
  void aDurationThatCannotBeRightIsUnknown() {
    RecordedResponse response = RecordedResponse.of(200, Headers.EMPTY, Payload.EMPTY);
    assertThat(response.withDuration(Duration.ofMillis(-1)).duration()).isNull();
    assertThat(response.withDuration(Duration.ofSeconds(Long.MAX_VALUE)).duration()).isNull();
    assertThat(response.withDuration(Duration.ZERO).duration()).isZero();
  }
}
