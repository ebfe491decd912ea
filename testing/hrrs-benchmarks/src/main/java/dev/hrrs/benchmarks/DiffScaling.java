package dev.hrrs.benchmarks;

import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What comparing a page with ten times the rows costs. Each row has a token, and one row is
 * missing.
 */
final class DiffScaling {

  private DiffScaling() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Files.writeString(scratch.resolve("page.jsonl"), "{\"method\":\"POST\",\"uri\":\"/notes\"}\n");
    List<Double> ratios = new ArrayList<>();
    for (int round = 0; round < Benchmarks.ROUNDS; round++) {
      Usage small = compare(scratch, 5_500, "1g");
      Usage large = compare(scratch, 55_000, "1g");
      Usage asText = compare(scratch, 55_000, "256m");
      System.out.printf(
          Locale.ROOT,
          "0.3 MB: %.1f s, %d MB; 3 MB: %.1f s, %d MB; 3 MB as text: %.1f s, %d MB%n",
          small.seconds(),
          small.peakMegabytes(),
          large.seconds(),
          large.peakMegabytes(),
          asText.seconds(),
          asText.peakMegabytes());
      ratios.add(large.seconds() / small.seconds());
    }
    System.out.printf("ten times the rows take %s times as long%n", Benchmarks.spread(ratios));
  }

  private static Usage compare(Path scratch, int rows, String heap)
      throws IOException, InterruptedException {
    try (ScriptedServer first = serve(rows, -1);
        ScriptedServer second = serve(rows, -1);
        ScriptedServer candidate = serve(rows, rows / 2)) {
      // An ignored difference is still found and counted, and the run then exits 0.
      Usage usage =
          Usage.ofHrrs(
              scratch,
              heap,
              "diff -i page.jsonl --ignore body --json found.json --baseline "
                  + first.url()
                  + " --baseline "
                  + second.url()
                  + " --candidate "
                  + candidate.url());
      if (!Files.readString(scratch.resolve("found.json")).contains("\"ignored\"")) {
        throw new IOException("the missing row was not found");
      }
      return usage;
    }
  }

  private static ScriptedServer serve(int rows, int missing) throws IOException {
    String page =
        IntStream.range(0, rows)
            .filter(row -> row != missing)
            .mapToObj(
                row ->
                    "<tr><td>"
                        + row
                        + "</td><td>item "
                        + row
                        + " "
                        + UUID.randomUUID().toString().substring(24)
                        + "</td></tr>")
            .collect(Collectors.joining("", "<table>", "</table>"));
    return new ScriptedServer((request, reply) -> reply.send(200, page, "Content-Type: text/html"));
  }
}
