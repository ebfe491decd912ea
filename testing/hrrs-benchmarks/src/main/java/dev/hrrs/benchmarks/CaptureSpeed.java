package dev.hrrs.benchmarks;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A capture from file to file beside tshark, and a live one under load. */
final class CaptureSpeed {
  private static final int EXCHANGES = 250_000;
  private static final int CONNECTIONS = 500;
  private static final byte[] ETHERNET = Frames.join("000000000001 000000000002 0800");

  private CaptureSpeed() {}

  static void file(Path scratch) throws IOException, InterruptedException {
    file(scratch, EXCHANGES);
  }

  /** Long enough for the JVM's start and its compiler to weigh less. */
  static void largeFile(Path scratch) throws IOException, InterruptedException {
    file(scratch, 4 * EXCHANGES);
  }

  private static void file(Path scratch, int exchanges) throws IOException, InterruptedException {
    write(scratch.resolve("dump.pcap"), exchanges);
    List<Double> ratios = new ArrayList<>();
    List<Double> floors = new ArrayList<>();
    for (int round = 0; round < Benchmarks.ROUNDS; round++) {
      double tshark =
          Usage.of(
                  scratch,
                  Prerequisites.program("tshark"),
                  "-n",
                  "-r",
                  "dump.pcap",
                  "-Y",
                  "http.request",
                  "-T",
                  "fields",
                  "-e",
                  "http.request.method",
                  "-e",
                  "http.request.uri")
              .seconds();
      Files.deleteIfExists(scratch.resolve("out.csv"));
      double ours = Usage.ofHrrs(scratch, "capture -i dump.pcap -o out.csv").seconds();
      try (Stream<String> lines = Files.lines(scratch.resolve("out.csv"))) {
        System.out.printf(
            Locale.ROOT,
            "tshark %.1f s, hrrs %.2f s for %d records%n",
            tshark,
            ours,
            lines.count());
      }
      ratios.add(tshark / ours);
      Files.deleteIfExists(scratch.resolve("copy.csv"));
      floors.add(tshark / Usage.ofHrrs(scratch, "distill -i out.csv -o copy.csv").seconds());
    }
    System.out.println("times as fast as tshark: " + Benchmarks.spread(ratios));
    System.out.println("only copying its records: " + Benchmarks.spread(floors));
  }

  static void write(Path file, int exchanges) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      out.write(Frames.pcapHeader(1));
      List<Frames.Talk> talks =
          IntStream.range(0, CONNECTIONS)
              .mapToObj(i -> new Frames.Talk(2 + i, 1000 * i, 7000 * i))
              .toList();
      for (int i = 0; i < exchanges; i++) {
        Frames.Talk talk = talks.get(i % CONNECTIONS);
        List<byte[]> packets = new ArrayList<>(i < CONNECTIONS ? talk.handshake() : List.of());
        packets.add(
            talk.client(
                "GET /products/"
                    + i
                    + " HTTP/1.1\r\n"
                    + "Host: shop.test\r\n"
                    + "User-Agent: Mozilla/5.0 (X11; Linux x86_64)\r\n"
                    + "Accept: application/json\r\n\r\n"));
        packets.add(
            talk.server(
                "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: "
                    + Nginx.BODY.length()
                    + "\r\n\r\n"
                    + Nginx.BODY));
        for (byte[] packet : packets) {
          out.write(Frames.pcapPacket(100L * i, Frames.join(ETHERNET, packet), Integer.MAX_VALUE));
        }
      }
    }
  }

  /** Needs the right to capture. */
  static void live(Path scratch) throws IOException, InterruptedException {
    try (Nginx nginx = Nginx.start(scratch);
        Program capture =
            Program.jar(
                scratch,
                "hrrs",
                "capture",
                "-o",
                "out.csv",
                "--exit-after",
                "1m",
                "-i",
                "pcap://lo?port=" + URI.create(nginx.url()).getPort())) {
      TimeUnit.SECONDS.sleep(3);
      HttpRequestRecord request =
          HttpRequestRecord.builder()
              .id("1")
              .timestamp(Instant.EPOCH)
              .method("GET")
              .uri("/products/7")
              .build();
      ReplaySummary sent =
          Replayer.to(nginx.url())
              .rate(10_000)
              .connections(32)
              .build()
              .replay(HttpRequestRecordReader.of(Collections.nCopies(100_000, request)));
      capture.terminate();
      System.out.printf(
          Locale.ROOT,
          "%d requests at %.0f/s%n%s",
          sent.total().responses(),
          sent.rate(),
          capture.await().err());
    }
  }
}
