package dev.hrrs.benchmarks;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Requests per processor second of the packaged replayer, as a share of wrk's against the same
 * nginx.
 */
final class ReplaySpeed {

  private static final int WARM_UP_SECONDS = 12;
  private static final int MEASURED_SECONDS = 5;

  private ReplaySpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Map<String, List<Double>> shares = new LinkedHashMap<>();
    write(scratch.resolve("requests.csv"), false);
    write(scratch.resolve("exchanges.csv"), true);
    try (Nginx nginx = Nginx.start(scratch)) {
      for (int round = 0; round < Benchmarks.ROUNDS; round++) {
        double wrk =
            perCpuSecond(
                nginx,
                Program.start(
                    scratch,
                    Prerequisites.program("wrk"),
                    "-t1",
                    "-c32",
                    "-d30s",
                    nginx.url() + "/products/7"),
                1);
        System.out.printf(Locale.ROOT, "wrk %.0f", wrk);
        for (String input : List.of("requests.csv", "exchanges.csv")) {
          double ours =
              perCpuSecond(
                  nginx,
                  Program.java(
                      scratch,
                      "-jar",
                      Program.packagedJar("hrrs-replayer"),
                      "-i",
                      input,
                      "--target",
                      nginx.url(),
                      "--speed",
                      "max",
                      "--connections",
                      32,
                      "--loop",
                      "--duration",
                      "1m",
                      "-oj",
                      "run.jtl"),
                  WARM_UP_SECONDS);
          System.out.printf(Locale.ROOT, ", %s %.0f", input, ours);
          shares.computeIfAbsent(input, unused -> new ArrayList<>()).add(ours / wrk);
        }
        System.out.println(" requests per CPU second");
      }
    }
    shares.forEach(
        (input, values) ->
            System.out.printf("%-14s share of wrk %s%n", input, Benchmarks.spread(values)));
  }

  /** Whether the replayer keeps up with a schedule, by its own report and by nginx's count. */
  static void pacing(Path scratch) throws IOException, InterruptedException {
    write(scratch.resolve("requests.csv"), false);
    try (Nginx nginx = Nginx.start(scratch)) {
      for (int rate : List.of(1000, 20_000, 50_000)) {
        long before = nginx.requests();
        Program.Result result =
            Program.java(
                    scratch,
                    "-jar",
                    Program.packagedJar("hrrs-replayer"),
                    "-i",
                    "requests.csv",
                    "--target",
                    nginx.url(),
                    "--connections",
                    64,
                    "--loop",
                    "--duration",
                    "30s",
                    "--rate",
                    rate + "/s")
                .await();
        System.out.printf(
            Locale.ROOT,
            "%d/s: nginx got %.3f of the requests that were due%n%s%n",
            rate,
            (double) (nginx.requests() - before) / (30.0 * rate),
            result.out());
      }
    }
  }

  private static double perCpuSecond(Nginx nginx, Program client, int warmUpSeconds)
      throws IOException, InterruptedException {
    try (client) {
      TimeUnit.SECONDS.sleep(warmUpSeconds);
      long requests = nginx.requests();
      Duration cpu = client.cpuTime();
      TimeUnit.SECONDS.sleep(MEASURED_SECONDS);
      return (double) (nginx.requests() - requests)
          * 1e9
          / (double) client.cpuTime().minus(cpu).toNanos();
    }
  }

  private static void write(Path file, boolean withResponses) throws IOException {
    RecordedResponse response =
        RecordedResponse.of(
                200, Headers.of("Content-Type", "application/json"), Payload.of(Nginx.BODY))
            .withDuration(Duration.ofMillis(1));
    try (HttpRequestRecordWriter writer = Records.write(file)) {
      for (int i = 0; i < 200_000; i++) {
        writer.write(
            HttpRequestRecord.builder()
                .id("r" + i)
                .timestamp(Instant.ofEpochMilli(1_767_323_045_000L + i))
                .group("products." + i % 1000)
                .method("GET")
                .uri("/products/" + i % 1000 + "?page=2")
                .headers(
                    Headers.of(
                        "Host",
                        "shop.test",
                        "User-Agent",
                        "Mozilla/5.0 (X11; Linux x86_64)",
                        "Accept",
                        "application/json"))
                .response(withResponses ? response : null)
                .build());
      }
    }
  }
}
