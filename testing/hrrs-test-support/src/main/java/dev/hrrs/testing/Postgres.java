package dev.hrrs.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A PostgreSQL server on a free loopback port. The user {@code app} logs in by SCRAM, {@code old}
 * by MD5, and {@code postgres} needs no password.
 */
public final class Postgres implements AutoCloseable {
  public static final String PASSWORD = "s3cret-of-app";

  private final Path home;
  private Program server;
  private final int port;
  private int databases;

  private Postgres(Path home, Program server, int port) {
    this.home = home;
    this.server = server;
    this.port = port;
  }

  /** With null it speaks no TLS. */
  public static Postgres start(@Nullable Certificates tls)
      throws IOException, InterruptedException {
    Path initdb = Prerequisites.program("initdb").toRealPath();
    Path home = Files.createTempDirectory("hrrs-postgres");
    Files.writeString(
        home.resolve("hba.conf"),
"""
host all postgres 127.0.0.1/32 trust
host all old 127.0.0.1/32 md5
host all all 127.0.0.1/32 scram-sha-256
""");
    if (tls != null) {
      Files.copy(tls.certificate(), home.resolve("server.crt"));
      Files.setPosixFilePermissions(
          Files.copy(tls.key(), home.resolve("server.key")),
          PosixFilePermissions.fromString("rw-------"));
    }
    if (isRoot()) {
      check(Program.start(home, "chown", "-R", "nobody", home).await());
    }
    check(
        unprivileged(
                home,
                initdb,
                "-D",
                "data",
                "-U",
                "postgres",
                "-E",
                "UTF8",
                "--locale=C",
                "--no-sync",
                "--auth=trust")
            .await());
    int port = Prerequisites.freePort();
    Postgres postgres = new Postgres(home, launch(home, port), port);
    try {
      postgres.server.awaitError("(ready to accept connections)");
      postgres.sql(
          "postgres",
          "create role app login superuser password '"
              + PASSWORD
              + "'; set password_encryption = md5; create role old login superuser password"
              + " 'older'");
    } catch (IOException | AssertionError failed) {
      postgres.close();
      throw failed;
    }
    return postgres;
  }

  private static Program launch(Path home, int port) throws IOException {
    return unprivileged(
        home,
        Prerequisites.program("initdb").toRealPath().resolveSibling("postgres"),
        "-D",
        "data",
        "-p",
        port,
        "-h",
        "127.0.0.1",
        "-k",
        "",
        "-F",
        "--hba_file=" + home.resolve("hba.conf"),
        "--ssl=" + Files.exists(home.resolve("server.crt")),
        "--ssl_cert_file=../server.crt",
        "--ssl_key_file=../server.key");
  }

  /** Ends it as a crash does, and waits until it has recovered. */
  public void crashAndRecover() throws IOException, InterruptedException {
    quit();
    server = launch(home, port);
    server.awaitError("(ready to accept connections)");
  }

  /** Killed, it would leave its shared memory behind. */
  private void quit() throws IOException, InterruptedException {
    Program.start(home, "sh", "-c", "kill -QUIT " + server.pid()).await();
    server.await();
  }

  private static boolean isRoot() {
    return "root".equals(System.getProperty("user.name"));
  }

  /** The server refuses to run as root, which is how containers run tests. */
  public static Program unprivileged(Path directory, Object... command) throws IOException {
    return Program.start(
        directory,
        Stream.concat(
                isRoot()
                    ? Stream.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups")
                    : Stream.of(),
                Arrays.stream(command))
            .toArray());
  }

  private static String check(Program.Result result) throws IOException {
    if (result.code() != 0) {
      throw new IOException(result.toString());
    }
    return result.out().strip();
  }

  public int port() {
    return port;
  }

  /** With the password of {@code app}. */
  public String url(String database) {
    return url(port, database);
  }

  public static String url(int port, String database) {
    return "postgresql://app:" + PASSWORD + "@127.0.0.1:" + port + "/" + database;
  }

  /** Returns its name. */
  public String newDatabase(String setUp) throws IOException, InterruptedException {
    String name = copyOf("template1");
    sql(name, setUp);
    return name;
  }

  public String copyOf(String database) throws IOException, InterruptedException {
    String name = "db" + ++databases;
    sql("postgres", "create database " + name + " template " + database);
    return name;
  }

  /** Returns the rows, with bars between their values. */
  public String sql(String database, String sql) throws IOException, InterruptedException {
    return check(
        psql("postgresql://postgres@127.0.0.1:" + port + "/" + database + "?sslmode=disable", sql)
            .await());
  }

  /** Each command goes as a query of its own. */
  public Program psql(String url, String... commands) throws IOException {
    return client(
        "psql",
        Stream.concat(
                Stream.of("-XAtqw", url),
                Arrays.stream(commands).map(command -> "--command=" + command))
            .toArray());
  }

  /** Such as {@code pgbench}. */
  public Program client(String name, Object... arguments) throws IOException {
    return Program.start(
        home,
        Stream.concat(
                Stream.of(Prerequisites.program("initdb").toRealPath().resolveSibling(name)),
                Arrays.stream(arguments))
            .toArray());
  }

  @Override
  public void close() throws IOException {
    try {
      quit();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
    try (Stream<Path> files = Files.walk(home)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
