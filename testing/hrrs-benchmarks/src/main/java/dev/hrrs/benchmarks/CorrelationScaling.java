package dev.hrrs.benchmarks;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What correlating a page with ten times the rows costs, on a target that has other rows too. */
final class CorrelationScaling {
  private static final int PAGES = 20;

  private CorrelationScaling() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    List<Double> ratios = new ArrayList<>();
    for (int round = 0; round < Benchmarks.ROUNDS; round++) {
      Usage small = replay(scratch, 2_000);
      Usage large = replay(scratch, 20_000);
      System.out.printf(
          Locale.ROOT,
          "%.1f s to %.1f s of processor time; %d MB to %d MB resident%n",
          small.cpuSeconds(),
          large.cpuSeconds(),
          small.peakMegabytes(),
          large.peakMegabytes());
      ratios.add(large.cpuSeconds() / small.cpuSeconds());
    }
    System.out.printf("ten times the rows take %s times as long%n", Benchmarks.spread(ratios));
  }

  private static Usage replay(Path scratch, int rows) throws IOException, InterruptedException {
    String input = rows + ".csv";
    Files.deleteIfExists(scratch.resolve(input));
    RecordedResponse page =
        RecordedResponse.of(
            200, Headers.of("Content-Type", "text/html"), Payload.of(table(0, rows, 0)));
    try (HttpRequestRecordWriter writer = Records.write(scratch.resolve(input))) {
      for (int i = 0; i < PAGES; i++) {
        writer.write(
            Traffic.record(2 * i).toBuilder().method("GET").uri("/notes").response(page).build());
        writer.write(
            Traffic.record(2 * i + 1).toBuilder()
                .method("DELETE")
                .uri("/notes/" + (rows - i))
                .build());
      }
    }
    String live = table(-rows / 10, rows, rows);
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) ->
                reply.send(
                    200,
                    request.target().equals("/notes") ? live : "",
                    "Content-Type: text/html"))) {
      Usage usage =
          Usage.ofHrrs(
              scratch,
              "1g",
              "replay --speed max --connections 1 -i " + input + " --target " + server.url());
      if (!server.targets().contains("/notes/" + 2 * rows)) {
        throw new IOException("the last row's id was not mapped");
      }
      return usage;
    }
  }

  private static String table(int after, int last, int idOffset) {
    return IntStream.rangeClosed(after + 1, last)
        .mapToObj(
            row ->
                "<tr><td><a href=\"/notes/" + (row + idOffset) + "\">Note n" + row + "</a><td>open")
        .collect(Collectors.joining("\n", "<table>", "</table>"));
  }
}
