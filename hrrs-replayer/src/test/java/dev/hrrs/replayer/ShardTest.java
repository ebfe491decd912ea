package dev.hrrs.replayer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShardTest {
  private static List<List<WireMessage>> replayInShards(
      int count, List<HttpRequestRecord> records, UnaryOperator<ReplayerBuilder> settings)
      throws IOException {
    List<List<WireMessage>> shares = new ArrayList<>();
    for (int number = 1; number <= count; number++) {
      try (ScriptedServer server =
          new ScriptedServer(
              (request, reply) ->
                  reply.send(200, "", "Set-Cookie: sid=live-" + request.header("User")))) {
        Replayer replayer =
            settings.apply(Replayer.to(server.url()).maxSpeed().shard(number, count)).build();
        ReplaySummary summary = replayer.replay(HttpRequestRecordReader.of(records));
        assertThat(summary.accounting().read()).isEqualTo(records.size());
        assertThat(replayer.forecast(() -> HttpRequestRecordReader.of(records)).requests())
            .isEqualTo(server.requests().size());
        shares.add(server.requests());
      }
    }
    assertThat(shares.stream().flatMap(List::stream).map(WireMessage::target))
        .containsExactlyInAnyOrderElementsOf(records.stream().map(HttpRequestRecord::uri).toList());
    return shares;
  }

  private static int sumOfDistinct(List<List<WireMessage>> shares, String header) {
    return shares.stream()
        .mapToInt(
            share ->
                (int)
                    share.stream()
                        .map(request -> request.header(header).split(";", 2)[0])
                        .distinct()
                        .count())
        .sum();
  }

  @Test
  void recordsWithNoSessionAreSpreadEvenlyById() throws IOException {
    List<HttpRequestRecord> records =
        Traffic.records(0, 2000).stream()
            .map(record -> record.toBuilder().headers(Headers.EMPTY).build())
            .toList();
    assertThat(replayInShards(4, records, replayer -> replayer))
        .allSatisfy(share -> assertThat(share).hasSizeBetween(450, 550));
  }

  @Test
  void aSessionStaysWholeByItsKeyOrItsToken() throws IOException {
    assertThat(
            sumOfDistinct(
                replayInShards(3, Traffic.records(0, 160), replayer -> replayer), "Cookie"))
        .isEqualTo(16);
    assertThat(
            sumOfDistinct(
                replayInShards(
                    3,
                    Traffic.records(0, 160),
                    replayer -> replayer.sessionKey(SessionKey.parse("client"))),
                "Cookie"))
        .isEqualTo(16);
  }

  @Test
  void aSessionWhoseCookieIsRenewedStaysWholeAndIsCorrelated() throws IOException {
    List<HttpRequestRecord> records =
        IntStream.range(0, 90)
            .mapToObj(
                i -> {
                  Headers user = Headers.of("User", "u" + i % 30);
                  return Traffic.record(i).toBuilder()
                      .headers(i < 30 ? user : user.plus("Cookie", "sid=recorded-" + (i - 30)))
                      .response(
                          RecordedResponse.of(
                              200, Headers.of("Set-Cookie", "sid=recorded-" + i), Payload.EMPTY))
                      .build();
                })
            .toList();
    List<List<WireMessage>> shares = replayInShards(3, records, replayer -> replayer);
    assertThat(sumOfDistinct(shares, "User")).isEqualTo(30);
    assertThat(shares)
        .allSatisfy(
            share ->
                assertThat(share)
                    .isNotEmpty()
                    .noneMatch(request -> request.header("Cookie").contains("recorded")));
  }

  @Test
  void shardsKeepToTheTimelineOfTheWholeInput() throws IOException {
    List<HttpRequestRecord> records =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    Traffic.record(i).toBuilder()
                        .group("" + i)
                        .timestamp(Traffic.START.plusMillis(50L * i))
                        .build())
            .toList();
    List<Long> origins = new ArrayList<>();
    Instant start = Instant.now().plusMillis(500);
    for (int number = 1; number <= 2; number++) {
      try (ScriptedServer server = new ScriptedServer()) {
        Replayer.to(server.url())
            .shard(number, 2)
            .startAt(start)
            .listener(
                sample ->
                    origins.add(
                        (sample.sentAt() - sample.delay()) / 1000
                            - 50 * Long.parseLong(sample.group())))
            .build()
            .replay(HttpRequestRecordReader.of(records));
      }
    }
    // These are due times, which do not depend on how fast anything ran.
    assertThat(origins)
        .hasSize(8)
        .allSatisfy(
            origin ->
                assertThat(origin).isBetween(start.toEpochMilli() - 24, start.toEpochMilli() + 24));
  }
}
