package dev.hrrs.benchmarks;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Requests per processor second of the packaged replayer, as a share of wrk's against the same
 * nginx.
 */
final class ReplaySpeed {

  private static final Duration WARM_UP = Duration.ofSeconds(25);
  private static final int TURNS = 5 * Benchmarks.ROUNDS;

  /** No compiler thread ends and takes its time with it. */
  private static final String STEADY_THREADS = "-XX:-UseDynamicNumberOfCompilerThreads";

  private static final String LOAD =
      " --speed max --connections 32 --loop --duration 20m --timeout 5m";

  private ReplaySpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    write(scratch.resolve("requests.csv"), null, 1000);
    write(scratch.resolve("exchanges.csv"), Nginx.BODY, 1000);
    write(scratch.resolve("distinct.csv"), Nginx.BODY, Integer.MAX_VALUE);
    try (Nginx nginx = Nginx.start(scratch)) {
      Map<String, String> calls = new LinkedHashMap<>();
      String replay = "replay -oj /dev/null --target " + nginx.url() + " -i ";
      calls.put("small GETs", replay + "requests.csv");
      calls.put("correlating, 1,000 pages", replay + "exchanges.csv");
      calls.put("correlating, no page twice", replay + "distinct.csv");
      calls.put("the same with --no-correlate", replay + "distinct.csv --no-correlate");
      Program wrk =
          Program.start(
              scratch,
              Prerequisites.program("wrk"),
              "-t1",
              "-c32",
              "-d20m",
              "--timeout",
              "5m",
              nginx.url() + "/products/7");
      try (Contender peer = new Contender("wrk", wrk, Duration.ofSeconds(1));
          Contender floor =
              new Contender(
                  "bare sockets on the JVM",
                  Program.java(
                      scratch,
                      STEADY_THREADS,
                      "-cp",
                      Benchmarks.JAR,
                      BareSockets.class.getName(),
                      nginx.port()),
                  Duration.ofSeconds(5))) {
        race(scratch, nginx, List.of(peer, floor), calls);
      }
    }
  }

  /** Each record is two requests of a comparison, and one of a replay. */
  static void diff(Path scratch) throws IOException, InterruptedException {
    String body =
        IntStream.range(0, 24)
            .mapToObj(
                i ->
                    "{\"id\":"
                        + (100 + i)
                        + ",\"name\":\"Kettle no. "
                        + i
                        + "\",\"cents\":3490,\"stock\":true,\"tags\":[\"home\"]}")
            .collect(Collectors.joining(",", "{\"request\":\"$request_id\",\"products\":[", "]}"));
    write(scratch.resolve("requests.csv"), null, 1000);
    String answer = "default_type application/json; return 200 '%s';";
    try (Nginx nginx =
        Nginx.start(
            scratch,
            "",
            "location /same/ { "
                + answer.formatted(body.replace("$request_id", "0"))
                + " } "
                + answer.formatted(body))) {
      Map<String, String> calls = new LinkedHashMap<>();
      String diff = "diff -i requests.csv --baseline URL --baseline URL --candidate URL";
      calls.put("replay", "replay -i requests.csv --target " + nginx.url());
      calls.put("diff, equal answers", diff.replace("URL", nginx.url() + "/same"));
      calls.put("diff, one noisy field", diff.replace("URL", nginx.url()));
      race(scratch, nginx, List.of(), calls);
    }
  }

  /** The first is the peer. */
  private static void race(
      Path scratch, Nginx nginx, List<Contender> others, Map<String, String> calls)
      throws IOException, InterruptedException {
    List<Contender> all = new ArrayList<>(others);
    try {
      for (Map.Entry<String, String> call : calls.entrySet()) {
        Object[] arguments =
            Stream.concat(
                    Stream.of(STEADY_THREADS, "-jar", Program.packagedJar("hrrs")),
                    Arrays.stream((call.getValue() + LOAD).split(" ", -1)))
                .toArray();
        all.add(new Contender(call.getKey(), Program.java(scratch, arguments), WARM_UP));
      }
      for (int turn = 0; turn < TURNS; turn++) {
        for (Contender contender : all) {
          contender.takeTurn(nginx);
        }
      }
      for (Contender contender : all) {
        System.out.printf(
            Locale.ROOT,
            "%-30s %6.0f requests per CPU second, share %s%n",
            contender.name,
            contender.median(),
            Benchmarks.spread(contender.sharesOf(all.get(0))));
      }
    } finally {
      Closer.forEach(all.subList(others.size(), all.size()), Contender::close);
    }
  }

  /** Whether the replayer keeps up with a schedule, by its own report and by nginx's count. */
  static void pacing(Path scratch) throws IOException, InterruptedException {
    write(scratch.resolve("requests.csv"), null, 1000);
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

  /** With responses, the requests come from 250 browsers, each of which keeps its order. */
  private static void write(Path file, @Nullable String answer, int pages) throws IOException {
    RecordedResponse response =
        answer == null
            ? null
            : RecordedResponse.of(
                    200, Headers.of("Content-Type", "application/json"), Payload.of(answer))
                .withDuration(Duration.ofMillis(1));
    try (HttpRequestRecordWriter writer = Records.write(file)) {
      for (int i = 0; i < 200_000; i++) {
        writer.write(
            HttpRequestRecord.builder()
                .id("r" + i)
                .timestamp(Instant.ofEpochMilli(1_767_323_045_000L + i))
                .group("products." + i % pages)
                .method("GET")
                .uri("/products/" + i % pages + "?page=2")
                .headers(
                    Headers.of(
                        "Host",
                        "shop.test",
                        "User-Agent",
                        "Mozilla/5.0 (X11; Linux x86_64)",
                        "Accept",
                        "application/json"))
                .client(answer == null ? null : "10.0.0." + i % 250)
                .response(response)
                .build());
      }
    }
  }
}
