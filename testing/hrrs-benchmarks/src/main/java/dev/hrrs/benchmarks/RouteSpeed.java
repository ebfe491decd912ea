package dev.hrrs.benchmarks;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** How fast a route in a heap of 128 MB takes messages and files them. */
final class RouteSpeed {
  private static final Pattern DELIVERED = Pattern.compile("\"delivered\": (\\d+)");
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private RouteSpeed() {}

  /** The peer is awk, which cuts the same lines into the same values and writes them to a file. */
  static void telegrams(Path scratch) throws Exception {
    int count = 2_000_000;
    int port = Prerequisites.freePort();
    Path lines =
        Files.write(
            scratch.resolve("in.txt"),
            IntStream.range(0, count)
                .mapToObj(n -> n + ",21." + n % 100 + ",oven-" + n % 7)
                .toList());
    try (Program daemon =
        start(
            scratch,
            "input: 'raw-tcp://:"
                + port
                + "', telegram: 'ustr#n,sep1,fixp#celsius,sep1,nsep#sensor,sep1'")) {
      List<Double> rates = new ArrayList<>();
      List<Double> shares = new ArrayList<>();
      for (int round = 0; round <= Benchmarks.ROUNDS + 2; round++) {
        long start = System.nanoTime();
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
          Files.copy(lines, socket.getOutputStream());
        }
        awaitDelivered(daemon, (round + 1L) * count);
        double rate = count / secondsSince(start);
        double peer =
            count
                / Usage.of(
                        scratch, "awk", "-F,", "{ print $1 + 0, $2 + 0, $3 > \"awk.out\" }", lines)
                    .seconds();
        System.out.printf(
            Locale.ROOT, "%s %.0f/s, awk %.0f/s%n", round == 0 ? "cold" : "warm", rate, peer);
        if (round > 0) {
          rates.add(rate / 1000);
          shares.add(rate / peer);
        }
      }
      System.out.println(
          "thousands a second "
              + Benchmarks.spread(rates)
              + ", share of awk "
              + Benchmarks.spread(shares));
      daemon.terminate();
      System.out.print(daemon.await().err());
    }
  }

  /** Each subscriber has a topic of its own, and they take turns under the same publisher. */
  static void mqtt(Path scratch) throws Exception {
    try (Server broker = Server.mosquitto(scratch)) {
      for (int qos = 0; qos < 2; qos++) {
        int count = qos == 0 ? 200_000 : 50_000;
        Files.write(
            scratch.resolve("in.txt"),
            IntStream.range(0, count).mapToObj(n -> n + ",21.5,oven").toList());
        String client = " -h 127.0.0.1 -p " + broker.port() + " -V 5 -q " + qos;
        try (Program daemon =
            start(
                scratch,
                "input: 'mqtt://" + broker.address() + "', topic: ours" + qos + ", qos: " + qos)) {
          List<Double> shares = new ArrayList<>();
          for (int round = 0; round < Benchmarks.ROUNDS + 5; round++) {
            long start = System.nanoTime();
            Program.start(
                    scratch,
                    "sh",
                    "-c",
                    "mosquitto_pub" + client + " -l -t ours" + qos + " < in.txt")
                .await();
            awaitDelivered(daemon, (round + 1L) * count);
            double ours = count / secondsSince(start);
            double theirs;
            try (Program subscriber =
                Program.start(
                    scratch,
                    "sh",
                    "-c",
                    "exec mosquitto_sub"
                        + client
                        + " -t theirs -W 60 -C "
                        + count
                        + " > sub.out")) {
              Thread.sleep(300);
              start = System.nanoTime();
              Program.start(
                      scratch, "sh", "-c", "mosquitto_pub" + client + " -l -t theirs < in.txt")
                  .await();
              if (subscriber.await().code() != 0) {
                throw new IOException("mosquitto_sub did not get every message");
              }
              theirs = count / secondsSince(start);
            }
            System.out.printf(
                Locale.ROOT, "QoS %d: hrrs %.0f/s, mosquitto_sub %.0f/s%n", qos, ours, theirs);
            if (round >= 3) {
              shares.add(ours / theirs);
            }
          }
          System.out.println(
              "QoS " + qos + ", share of mosquitto_sub " + Benchmarks.spread(shares));
          daemon.terminate();
          System.out.print(daemon.await().err());
        }
      }
    }
  }

  private static Program start(Path scratch, String keys) throws IOException, InterruptedException {
    Files.writeString(
        scratch.resolve("routes.yaml"),
        "{control: 0, routes: {r: {"
            + keys
            + ", output: out.csv, rotate-size: 100m, max-total-size: 300m}}}");
    Program daemon = Program.jar(scratch, "hrrs", "run", "routes.yaml", "--exit-after", "10m");
    daemon.awaitError("(1 of 1 routes are running)");
    return daemon;
  }

  private static void awaitDelivered(Program daemon, long count)
      throws IOException, InterruptedException {
    HttpRequest status =
        HttpRequest.newBuilder(
                URI.create(
                    "http://127.0.0.1:"
                        + daemon.awaitError("control is on port (\\d+)")
                        + "/routes/r"))
            .build();
    for (long start = System.nanoTime(); secondsSince(start) < 60; Thread.sleep(50)) {
      Matcher delivered =
          DELIVERED.matcher(CLIENT.send(status, HttpResponse.BodyHandlers.ofString()).body());
      long soFar = delivered.find() ? Long.parseLong(delivered.group(1)) : 0;
      if (soFar > count) {
        throw new IOException("the route delivered some messages twice");
      }
      if (soFar == count) {
        return;
      }
    }
    throw new IOException("the route did not deliver all: " + daemon.errSoFar());
  }

  private static double secondsSince(long startNanos) {
    return (double) (System.nanoTime() - startNanos) / 1e9;
  }
}
