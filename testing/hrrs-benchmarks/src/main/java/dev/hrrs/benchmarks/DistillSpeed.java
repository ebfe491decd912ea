package dev.hrrs.benchmarks;

import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * How fast the packaged distiller gets through a large file in a small heap, over how fast {@code
 * gzip -1} does. Start-up is included.
 */
final class DistillSpeed {

  private DistillSpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Path input = scratch.resolve("in.csv");
    System.out.printf("%d records%n", Orders.write(input, 1000));
    Files.writeString(
        scratch.resolve("small.js"),
        "function edit(r) { if (r.method === 'OPTIONS') return null; r.headers.delete('cookie');"
            + " r.uri = r.uri.replace('/v1/', '/v2/'); return r; }");
    Map<String, String> variants = new LinkedHashMap<>();
    variants.put(
        "select and rewrite",
        "--http-disallow-url ^/health --http-rewrite-url ^/v1/(.*):/v2/$1 --http-set-header"
            + " X-Replay:1");
    variants.put("redact", "--redact credentials --redact pii");
    variants.put("script", "-s small.js");
    Map<String, List<Double>> ratios = new LinkedHashMap<>();
    for (int round = 0; round < Benchmarks.ROUNDS; round++) {
      double gzip =
          Usage.of(scratch, Prerequisites.program("gzip"), "-1", "-k", "-f", input).seconds();
      System.out.printf(Locale.ROOT, "gzip -1 %.1f s", gzip);
      for (Map.Entry<String, String> variant : variants.entrySet()) {
        Files.deleteIfExists(scratch.resolve("out.csv"));
        double ours =
            Usage.ofHrrs(scratch, "distill -i in.csv -o out.csv " + variant.getValue()).seconds();
        System.out.printf(Locale.ROOT, ", %s %.1f s", variant.getKey(), ours);
        ratios.computeIfAbsent(variant.getKey(), unused -> new ArrayList<>()).add(gzip / ours);
      }
      Files.deleteIfExists(scratch.resolve("out.csv"));
      double floor =
          Usage.ofJava(
                  scratch,
                  "128m",
                  "-cp",
                  Benchmarks.JAR,
                  BareJsonPass.class.getName() + " in.csv out.csv")
              .seconds();
      System.out.printf(Locale.ROOT, ", only parsing %.1f s%n", floor);
      ratios.computeIfAbsent("only parsing", unused -> new ArrayList<>()).add(gzip / floor);
    }
    ratios.forEach(
        (name, values) ->
            System.out.printf(
                "%-19s times as fast as gzip -1: %s%n", name, Benchmarks.spread(values)));
  }
}
