package dev.hrrs.benchmarks;

import dev.hrrs.testing.Nginx;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * The recording proxy's requests a second under wrk, as a share of nginx's as a proxy to the same
 * server.
 */
final class ProxySpeed {
  private ProxySpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    int port = ScriptedServer.closedPort();
    int barePort = ScriptedServer.closedPort();
    try (Nginx server = Nginx.start(scratch);
        Program bare =
            Program.java(
                scratch,
                "-cp",
                Benchmarks.JAR,
                BareSockets.class.getName(),
                server.port(),
                barePort);
        Nginx peer =
            Nginx.start(
                scratch,
                "upstream server { server "
                    + URI.create(server.url()).getAuthority()
                    + "; keepalive 64; keepalive_requests 1000000000; }",
                "proxy_pass http://server; proxy_http_version 1.1; proxy_set_header Connection"
                    + " '';");
        Program ours =
            Program.jar(
                scratch,
                "hrrs",
                "proxy",
                "--listen",
                port,
                "--target",
                server.url(),
                "-o",
                "out.csv",
                "--exit-after",
                "5m")) {
      TimeUnit.SECONDS.sleep(2);
      rate(scratch, server, "http://127.0.0.1:" + port, 15);
      rate(scratch, server, "http://127.0.0.1:" + barePort, 5);
      List<Double> shares = new ArrayList<>();
      List<Double> floors = new ArrayList<>();
      for (int turn = 0; turn < 5 * Benchmarks.ROUNDS; turn++) {
        double theirs = rate(scratch, server, peer.url(), 1);
        double recording = rate(scratch, server, "http://127.0.0.1:" + port, 1);
        double floor = rate(scratch, server, "http://127.0.0.1:" + barePort, 1);
        System.out.printf(
            Locale.ROOT, "nginx %.0f/s, hrrs %.0f/s, bare %.0f/s%n", theirs, recording, floor);
        shares.add(recording / theirs);
        floors.add(floor / theirs);
      }
      bare.kill();
      System.out.println("bare sockets on the JVM, share of nginx " + Benchmarks.spread(floors));
      ours.terminate();
      System.out.printf("share of nginx %s%n%s", Benchmarks.spread(shares), ours.await().err());
    }
  }

  private static double rate(Path scratch, Nginx server, String url, int seconds)
      throws IOException, InterruptedException {
    long before = server.requests();
    double took =
        Usage.of(
                scratch,
                Prerequisites.program("wrk"),
                "-t1",
                "-c32",
                "-d" + seconds + "s",
                url + "/products/7")
            .seconds();
    return (double) (server.requests() - before) / took;
  }
}
