package dev.hrrs.benchmarks;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How fast the packaged distiller gets through a large file in a small heap, over how fast {@code
 * gzip -1} does. Start-up is included.
 */
final class DistillSpeed {
  private static final long FILE_BYTES = Long.getLong("megabytes", 1000) * 1_000_000;
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final String[] WORDS =
      "kettle teapot towel green black large small gift steel glass cotton set new blue red tin"
          .split(" ", -1);

  private DistillSpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Path input = scratch.resolve("in.csv");
    System.out.printf("%d records%n", write(input));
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
    for (int round = 0; round < ROUNDS; round++) {
      double gzip =
          Benchmarks.seconds(
              () -> Program.start(scratch, Prerequisites.program("gzip"), "-1", "-k", "-f", input));
      System.out.printf(Locale.ROOT, "gzip -1 %.1f s", gzip);
      for (Map.Entry<String, String> variant : variants.entrySet()) {
        Files.deleteIfExists(scratch.resolve("out.csv"));
        double ours =
            Benchmarks.seconds(
                () ->
                    Program.jar(
                        scratch,
                        "hrrs",
                        (Object[])
                            ("distill -i in.csv -o out.csv " + variant.getValue()).split(" ", -1)));
        System.out.printf(Locale.ROOT, ", %s %.1f s", variant.getKey(), ours);
        ratios.computeIfAbsent(variant.getKey(), unused -> new ArrayList<>()).add(gzip / ours);
      }
      System.out.println();
    }
    ratios.forEach(
        (name, values) ->
            System.out.printf(
                "%-19s times as fast as gzip -1: %s%n", name, Benchmarks.spread(values)));
  }

  private static int write(Path file) throws IOException {
    Random random = new Random(1);
    int count = 0;
    try (HttpRequestRecordWriter writer =
        Records.write(file.toString(), WriteOptions.DEFAULTS.withAppend(true))) {
      while (count % 1000 != 0 || count == 0 || Files.size(file) < FILE_BYTES) {
        writer.write(order(count++, random));
      }
    }
    return count;
  }

  /** A JSON exchange of a logged-in user, with a cookie, a token and an e-mail address to find. */
  private static HttpRequestRecord order(int number, Random random) {
    int user = random.nextInt(5000);
    String session = new UUID(user * 0x9e3779b97f4a7c15L, ~user * 0xc2b2ae3d27d4eb4fL).toString();
    String items =
        IntStream.range(0, 1 + random.nextInt(8))
            .mapToObj(
                i ->
                    "{\"sku\":\""
                        + Integer.toHexString(random.nextInt())
                        + "\",\"name\":\""
                        + WORDS[random.nextInt(WORDS.length)]
                        + " "
                        + WORDS[random.nextInt(WORDS.length)]
                        + "\",\"cents\":"
                        + random.nextInt(10_000)
                        + "}")
            .collect(Collectors.joining(",", "[", "]"));
    return HttpRequestRecord.builder()
        .id("r" + number)
        .timestamp(Instant.ofEpochMilli(1_767_323_045_000L + number))
        .group("v1.orders")
        .method("POST")
        .uri("/v1/orders?page=" + random.nextInt(9))
        .headers(
            Headers.of(
                "Host",
                "shop.test",
                "User-Agent",
                "Mozilla/5.0 (X11; Linux x86_64)",
                "Content-Type",
                "application/json",
                "Cookie",
                "session=" + session,
                "X-CSRF-Token",
                session.substring(0, 18)))
        .payload(Payload.of("{\"email\":\"user" + user + "@shop.test\",\"items\":" + items + "}"))
        .response(
            RecordedResponse.of(
                201,
                Headers.of("Content-Type", "application/json", "Location", "/v1/orders/" + number),
                Payload.of(
                    "{\"id\":"
                        + number
                        + ",\"trace\":\""
                        + new UUID(random.nextLong(), random.nextLong())
                        + "\",\"items\":"
                        + items
                        + "}")))
        .build();
  }
}
