package dev.hrrs.benchmarks;

import dev.hrrs.testing.Postgres;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The select-only rate of pgbench through the recording proxy, as a share of that through
 * PgBouncer.
 */
final class PostgresProxySpeed {
  private static final Pattern RATE = Pattern.compile("tps = ([\\d.]+)");

  private PostgresProxySpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    int peerPort = Prerequisites.freePort();
    try (Postgres postgres = Postgres.start(null);
        Program peer = pgBouncer(scratch, peerPort, postgres);
        Program ours =
            Program.jar(
                scratch,
                "hrrs",
                "proxy",
                "--listen",
                0,
                "--target",
                "postgresql://127.0.0.1:" + postgres.port(),
                "-o",
                "out.csv",
                "--exit-after",
                "5m")) {
      int port = Integer.parseInt(ours.awaitError("listening on port (\\d+)"));
      peer.awaitError("(process up)");
      postgres.client("pgbench", "-iq", postgres.url("postgres")).await();
      for (String mode : List.of("simple", "prepared")) {
        rate(postgres, port, mode, 12);
        List<Double> shares = new ArrayList<>();
        for (int turn = 0; turn < 3 * Benchmarks.ROUNDS; turn++) {
          double theirs = rate(postgres, peerPort, mode, 1);
          double recording = rate(postgres, port, mode, 1);
          System.out.printf(Locale.ROOT, "PgBouncer %.0f/s, hrrs %.0f/s%n", theirs, recording);
          shares.add(recording / theirs);
        }
        System.out.println(mode + " queries, share of PgBouncer " + Benchmarks.spread(shares));
      }
      ours.terminate();
      System.out.print(ours.await().err());
    }
  }

  /** In transaction mode, this version would lose prepared statements. */
  private static Program pgBouncer(Path scratch, int port, Postgres postgres) throws IOException {
    Path home = Files.createDirectory(scratch.resolve("pgbouncer"));
    Files.writeString(home.resolve("users.txt"), "\"app\" \"" + Postgres.PASSWORD + "\"\n");
    Files.writeString(
        home.resolve("pgbouncer.ini"),
        """
        [databases]
        * = host=127.0.0.1 port=%d
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %d
        unix_socket_dir =
        pool_mode = session
        auth_type = scram-sha-256
        auth_file = users.txt
        log_connections = 0
        log_disconnections = 0
        """
            .formatted(postgres.port(), port));
    return Postgres.unprivileged(home, Prerequisites.program("pgbouncer"), "pgbouncer.ini");
  }

  /** The time to connect is not counted. */
  private static double rate(Postgres postgres, int port, String mode, int seconds)
      throws IOException, InterruptedException {
    Program.Result result =
        postgres
            .client(
                "pgbench",
                "-Sn",
                "-c8",
                "-M" + mode,
                "-T" + seconds,
                Postgres.url(port, "postgres"))
            .await();
    Matcher rate = RATE.matcher(result.out());
    if (result.code() != 0 || !rate.find()) {
      throw new IOException("pgbench failed: " + result);
    }
    return Double.parseDouble(rate.group(1));
  }
}
