package dev.hrrs.replayer;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Short ways to make records and replay them. */
public final class Replays {
  public static final Instant START = Instant.parse("2026-01-02T03:04:05Z");

  private Replays() {}

  /** What a replay gave. */
  public record Outcome(ReplaySummary summary, List<Sample> samples) {
    public List<String> outcomes() {
      return samples.stream().map(Sample::outcome).toList();
    }
  }

  public static HttpRequestRecord.Builder request(String method, String uri, String... headers) {
    return HttpRequestRecord.builder()
        .id(uri)
        .timestamp(START)
        .group(HttpSyntax.defaultGroup(uri))
        .method(method)
        .uri(uri)
        .headers(Headers.of(headers));
  }

  public static HttpRequestRecord.Builder get(String uri, String... headers) {
    return request("GET", uri, headers);
  }

  /** One connection, so that requests arrive in order. */
  public static ReplayerBuilder serial(ScriptedServer server) {
    return Replayer.to(server.url()).maxSpeed().connections(1);
  }

  public static Outcome replay(ReplayerBuilder replayer, HttpRequestRecord.Builder... records)
      throws IOException {
    return replay(replayer, Arrays.stream(records).map(HttpRequestRecord.Builder::build).toList());
  }

  public static Outcome replay(ReplayerBuilder replayer, List<HttpRequestRecord> records)
      throws IOException {
    List<Sample> samples = new ArrayList<>();
    return new Outcome(
        replayer
            .skipHandler(skip -> {})
            .listener(samples::add)
            .build()
            .replay(() -> HttpRequestRecordReader.of(records)),
        samples);
  }

  /** What the replay writes to its output. */
  public static List<HttpRequestRecord> exchanges(
      ReplayerBuilder replayer, HttpRequestRecord.Builder... records) throws IOException {
    List<HttpRequestRecord> written = new ArrayList<>();
    replay(
        replayer.output(
            new HttpRequestRecordWriter() {
              @Override
              public void write(HttpRequestRecord record) {
                written.add(record);
              }

              @Override
              public void flush() {}

              @Override
              public void close() {}
            }),
        records);
    return written;
  }
}
