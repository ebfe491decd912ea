package dev.hrrs.diff;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Two baselines and a candidate that answer as a test says. */
final class Instances {

  static final String JSON = "Content-Type: application/json";
  static final String HTML = "Content-Type: text/html";
  static final int CANDIDATE = 2;

  /**
   * {@code instance} counts from 0, and {@code time} counts how often it has got that request
   * before.
   */
  interface Site {
    Reply answer(int instance, String target, int time) throws Exception;
  }

  record Reply(int status, String body, List<String> headers) {}

  private Instances() {}

  static Reply ok(String body, String... headers) {
    return new Reply(200, body, List.of(headers));
  }

  static HttpRequestRecord request(String line) {
    String[] parts = line.split(" ", 2);
    return HttpRequestRecord.builder()
        .id(line)
        .timestamp(Instant.EPOCH)
        .method(parts[0])
        .uri(parts[1])
        .build();
  }

  static DiffSummary diff(Site site, String... requests) throws IOException {
    return diff(site, diff -> {}, Stream.of(requests).map(Instances::request).toList());
  }

  static DiffSummary diff(Site site, Consumer<Diff> more, List<HttpRequestRecord> records)
      throws IOException {
    try (ScriptedServer first = instance(site, 0);
        ScriptedServer second = instance(site, 1);
        ScriptedServer candidate = instance(site, CANDIDATE)) {
      Diff diff = Diff.of(candidate.url()).baseline(first.url()).baseline(second.url());
      more.accept(diff);
      return diff.run(() -> HttpRequestRecordReader.of(records));
    }
  }

  static ScriptedServer instance(Site site, int instance) throws IOException {
    Map<String, Integer> times = new ConcurrentHashMap<>();
    return new ScriptedServer(
        (request, reply) -> {
          Reply answer;
          try {
            answer =
                site.answer(
                    instance, request.target(), times.merge(request.target(), 1, Integer::sum) - 1);
          } catch (Exception failure) {
            throw new IOException(failure);
          }
          reply.send(answer.status(), answer.body(), answer.headers().toArray(String[]::new));
        });
  }

  /** Each as its path, its kind, and just what changed. */
  static List<String> findings(DiffSummary summary) {
    return summary.findings().stream()
        .map(
            finding ->
                finding.path()
                    + " "
                    + finding.kind()
                    + " "
                    + finding.excerpt().baseline()
                    + " > "
                    + finding.excerpt().candidate())
        .toList();
  }
}
