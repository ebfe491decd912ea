package dev.hrrs.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.benchmarks.MeasuredServer.Variant;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.testing.Program;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The server's processor time per request, that of all threads but the compilers, over the bare
 * server's. Each variant has a JVM of its own, and they take turns in short rounds so that all meet
 * the same noise.
 */
final class FilterCost {
  private static final int RATE = 2000;
  private static final int ROUNDS = Integer.getInteger("rounds", 7);
  private static final Duration ROUND = Duration.ofSeconds(3);
  private static final List<Variant> VARIANTS =
      Arrays.stream(
              System.getProperty("variants", "BARE,DISABLED,RECORDING,LOGBOOK").split(",", -1))
          .map(Variant::valueOf)
          .toList();

  private FilterCost() {}

  private static HttpRequestRecord request(String method, int bodyBytes) {
    Headers headers =
        Headers.of(
            "Host",
            "shop.test",
            "User-Agent",
            "Mozilla/5.0 (X11; Linux x86_64)",
            "Accept",
            "application/json",
            "Cookie",
            "session=0123456789abcdef");
    byte[] noise = new byte[bodyBytes / 2];
    new Random(1).nextBytes(noise);
    return HttpRequestRecord.builder()
        .id("1")
        .timestamp(Instant.EPOCH)
        .method(method)
        .uri("/api/orders?page=2")
        .headers(bodyBytes == 0 ? headers : headers.plus("Content-Type", "text/plain"))
        .payload(Payload.of(HexFormat.of().formatHex(noise)))
        .build();
  }

  static void smallGet(Path scratch) throws IOException, InterruptedException {
    compare(scratch, request("GET", 0), 300_000);
  }

  static void largePost(Path scratch) throws IOException, InterruptedException {
    compare(scratch, request("POST", 50_000), 40_000);
  }

  /** How many records a server loses that gets its full load from its first request on. */
  static void coldStart(Path scratch) throws IOException, InterruptedException {
    HttpRequestRecord request = request("POST", 50_000);
    try (Server other = Server.start(scratch, Variant.BARE)) {
      // Only the server is to be cold.
      other.load(request, RATE, 15 * RATE);
    }
    for (int round = 0; round < ROUNDS; round++) {
      try (Server server = Server.start(scratch, Variant.RECORDING)) {
        server.load(request, RATE, 6 * RATE);
        System.out.print(server.counters());
        Files.delete(server.directory().resolve(MeasuredServer.OUTPUT));
      }
    }
  }

  /** The original's headline load, in a small heap. */
  static void soak(Path scratch) throws IOException, InterruptedException {
    try (Server server = Server.start(scratch, Variant.ROTATING)) {
      ReplaySummary summary = server.load(request("POST", 50_000), 600, 600 * 300);
      System.out.printf(
          Locale.ROOT,
          "%d requests at %.0f/s in a 256 MB heap%n%s",
          summary.total().requests(),
          summary.rate(),
          server.counters());
    }
  }

  private static void compare(Path scratch, HttpRequestRecord request, int warmUpRequests)
      throws IOException, InterruptedException {
    List<Server> servers = new ArrayList<>();
    try {
      for (Variant variant : VARIANTS) {
        Server server = Server.start(scratch, variant);
        servers.add(server);
        for (int part = 0; part < 4; part++) {
          server.load(request, warmUpRequests / 8.0, warmUpRequests / 4);
        }
        server.microsPerRequest(request);
      }
      // The warm-up is faster than the rounds, so its drops say nothing about them.
      Server recording = servers.get(VARIANTS.indexOf(Variant.RECORDING));
      System.out.print("before the rounds: " + recording.counters());
      List<List<Double>> costs =
          servers.stream().<List<Double>>map(server -> new ArrayList<>()).toList();
      for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < servers.size(); i++) {
          costs.get(i).add(servers.get(i).microsPerRequest(request));
        }
      }
      for (int i = 0; i < servers.size(); i++) {
        List<Double> own = costs.get(i);
        List<Double> ratios =
            IntStream.range(0, ROUNDS)
                .mapToObj(round -> own.get(round) / costs.get(0).get(round))
                .toList();
        System.out.printf(
            Locale.ROOT,
            "%-10s %6.1f us per request, ratio %s%n",
            VARIANTS.get(i),
            Benchmarks.median(own),
            Benchmarks.spread(ratios));
      }
      System.out.print("after the rounds:  " + recording.counters());
    } finally {
      Closer.forEach(servers, Server::close);
    }
  }

  private record Server(Program process, String url, Path directory) implements Closeable {
    static Server start(Path scratch, Variant variant) throws IOException, InterruptedException {
      Path directory = Files.createTempDirectory(scratch, variant.name());
      Program process =
          Program.java(
              directory,
              "-Xms256m",
              "-Xmx256m",
              "-cp",
              Benchmarks.JAR,
              MeasuredServer.class.getName(),
              variant);
      return new Server(
          process, "http://127.0.0.1:" + process.awaitOutput("port (\\d+) is"), directory);
    }

    ReplaySummary load(HttpRequestRecord request, double rate, int count) throws IOException {
      // Emptied between loads, to bound the disk that a run needs.
      Files.write(directory.resolve(MeasuredServer.OUTPUT), new byte[0]);
      ReplaySummary summary =
          Replayer.to(url)
              .rate(rate)
              .connections(8)
              .reorderWindow(Duration.ZERO, 0)
              .build()
              .replay(HttpRequestRecordReader.of(Collections.nCopies(count, request)));
      if (summary.total().errors() > 0) {
        throw new IOException("the server failed: " + summary.total());
      }
      return summary;
    }

    double microsPerRequest(HttpRequestRecord request) throws IOException, InterruptedException {
      long before = workNanos();
      long requests = load(request, RATE, (int) (RATE * ROUND.toSeconds())).total().requests();
      // The recorder's thread is still at work on the last of them.
      Thread.sleep(100);
      return (double) (workNanos() - before) / 1000 / (double) requests;
    }

    /** The compilers work in bursts for minutes, whichever variant runs, and then not at all. */
    private long workNanos() throws IOException {
      return ThreadTimes.nanos(process, thread -> !thread.contains("Compiler"));
    }

    String counters() throws IOException, InterruptedException {
      Thread.sleep(1500);
      try (InputStream json = URI.create(url + "/hrrs").toURL().openStream()) {
        return new String(json.readAllBytes(), UTF_8);
      }
    }

    @Override
    public void close() throws IOException {
      process.close();
    }
  }
}
