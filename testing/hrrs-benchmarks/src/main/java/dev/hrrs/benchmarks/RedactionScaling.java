package dev.hrrs.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What ten times the text costs redaction, for texts that invite reading the same part again. */
final class RedactionScaling {
  private static final List<String> PIECES =
      List.of(
          "a.b:c1:", "password:", "a=b\\:", "{\"a\":", "<a b=", "a@b.", "eyJ-", "://", "4 ", "/[");

  private RedactionScaling() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    List<Double> ratios = new ArrayList<>();
    for (int round = 0; round < Benchmarks.ROUNDS; round++) {
      double small = seconds(scratch, 500_000);
      double large = seconds(scratch, 5_000_000);
      System.out.printf(
          Locale.ROOT,
          "%d bodies of 500 KB: %.1f s; of 5 MB: %.1f s%n",
          PIECES.size(),
          small,
          large);
      ratios.add(large / small);
    }
    System.out.printf("ten times the text takes %s times as long%n", Benchmarks.spread(ratios));
  }

  private static double seconds(Path scratch, int characters)
      throws IOException, InterruptedException {
    List<String> lines = new ArrayList<>();
    for (String piece : PIECES) {
      String escaped = piece.replace("\\", "\\\\").replace("\"", "\\\"");
      lines.add(
          "{\"method\":\"POST\",\"uri\":\"/\",\"body\":\""
              + escaped.repeat(characters / piece.length())
              + "\"}");
    }
    Files.write(scratch.resolve("odd.jsonl"), lines);
    return Usage.ofHrrs(
            scratch, "1g", "distill -i odd.jsonl -o /dev/null --redact credentials --redact pii")
        .seconds();
  }
}
