package dev.hrrs.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/**
 * A server on a free loopback port, with its usage reporting off. It can be killed, and started
 * again on the same data.
 */
public final class Server implements AutoCloseable {
  public static final String S3_USER = "tester";
  public static final String S3_PASSWORD = "s3cret-of-tester";

  @FunctionalInterface
  private interface Launch {
    Program start() throws IOException, InterruptedException;
  }

  private final int port;
  private final Launch launch;
  private Program program;

  private Server(int port, Launch launch) throws IOException, InterruptedException {
    this.port = port;
    this.launch = launch;
    program = launch.start();
  }

  private static Program ready(Program program, boolean onOutput, String sign)
      throws IOException, InterruptedException {
    try {
      if (onOutput) {
        program.awaitOutput("(" + sign + ")");
      } else {
        program.awaitError("(" + sign + ")");
      }
      return program;
    } catch (AssertionError failed) {
      program.close();
      throw failed;
    }
  }

  /**
   * It keeps sessions over a restart in good order, and queues without limit. {@code more} are
   * lines of its configuration.
   */
  public static Server mosquitto(Path directory, String... more)
      throws IOException, InterruptedException {
    int port = Prerequisites.freePort();
    Path home = Files.createTempDirectory(directory, "mosquitto");
    Files.writeString(
        home.resolve("conf"),
"""
user %s
persistence true
persistence_location %s/
max_queued_messages 0
allow_anonymous true
set_tcp_nodelay true
listener %d 127.0.0.1
%s
"""
            .formatted(System.getProperty("user.name"), home, port, String.join("\n", more)));
    return new Server(
        port,
        () ->
            ready(
                Program.start(home, Prerequisites.program("mosquitto"), "-c", "conf"),
                false,
                "running"));
  }

  public static Server influx(Path directory) throws IOException, InterruptedException {
    int port = Prerequisites.freePort();
    Path home = Files.createTempDirectory(directory, "influx");
    Files.writeString(
        home.resolve("conf"),
"""
reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:%d"
[meta]
dir = "meta"
[data]
dir = "data"
wal-dir = "wal"
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:%d"
log-enabled = false
"""
            .formatted(Prerequisites.freePort(), port));
    return new Server(
        port,
        () ->
            ready(
                Program.start(home, Prerequisites.program("influxd"), "-config", "conf"),
                false,
                "Listening for signals"));
  }

  /** It has the database {@code test}, and checks no login. */
  public static Server mariaDb(Path directory) throws IOException, InterruptedException {
    int port = Prerequisites.freePort();
    Path home = Files.createTempDirectory(directory, "mariadb");
    String user = "--user=" + System.getProperty("user.name");
    Program.Result made =
        Program.start(
                home,
                Prerequisites.program("mariadb-install-db"),
                "--no-defaults",
                user,
                "--datadir=" + home.resolve("data"),
                "--innodb-log-file-size=16M")
            .await();
    if (made.code() != 0) {
      throw new IOException(made.toString());
    }
    return new Server(
        port,
        () ->
            ready(
                Program.start(
                    home,
                    Prerequisites.program("mariadbd"),
                    "--no-defaults",
                    user,
                    "--datadir=" + home.resolve("data"),
                    "--socket=" + home.resolve("s"),
                    "--port=" + port,
                    "--bind-address=127.0.0.1",
                    "--skip-grant-tables",
                    "--feedback=OFF",
                    "--sql-mode=",
                    "--innodb-log-file-size=16M"),
                false,
                "ready for connections"));
  }

  /** It has the bucket {@code records}. */
  public static Server minio(Path directory) throws IOException, InterruptedException {
    int port = Prerequisites.freePort();
    Path home = Files.createTempDirectory(directory, "minio");
    Files.createDirectories(home.resolve("data/records"));
    return new Server(
        port,
        () ->
            ready(
                Program.start(
                    home,
                    "env",
                    "MINIO_UPDATE=off",
                    "MINIO_CALLHOME_ENABLE=off",
                    "MINIO_BROWSER=off",
                    "MINIO_ROOT_USER=" + S3_USER,
                    "MINIO_ROOT_PASSWORD=" + S3_PASSWORD,
                    "HOME=" + home,
                    Prerequisites.program("minio"),
                    "server",
                    "--address",
                    "127.0.0.1:" + port,
                    "data"),
                false,
                "API: http"));
  }

  /**
   * It refuses to run as root, so its directory must be open to others. It runs on the Java that
   * came with it.
   */
  public static Server openSearch(Path home) throws IOException, InterruptedException {
    int port = Prerequisites.freePort();
    Path installed = Prerequisites.program("opensearch").toRealPath().resolve("../..").normalize();
    Files.createDirectories(home.resolve("plugins"));
    Files.createDirectories(home.resolve("config"));
    Files.createDirectories(home.resolve("modules"));
    for (String part :
        List.of("lib", "bin", "agent", "config/log4j2.properties", "modules/transport-netty4")) {
      Program.start(home, "cp", "-rL", installed.resolve(part), part).await();
    }
    Files.writeString(
        home.resolve("config/opensearch.yml"),
"""
discovery.type: single-node
network.host: 127.0.0.1
http.port: %d
transport.port: %d
cluster.routing.allocation.disk.threshold_enabled: false
"""
            .formatted(port, Prerequisites.freePort()));
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxrwxrwx"));
    Program.start(home, "chmod", "-R", "a+rwX", home).await();
    return new Server(
        port,
        () ->
            ready(
                Postgres.unprivileged(
                    home,
                    installed.resolve("../../bin/java").normalize(),
                    "-Xmx400m",
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-javaagent:agent/opensearch-agent.jar",
                    "-Dopensearch.path.home=" + home,
                    "-Dopensearch.path.conf=" + home.resolve("config"),
                    "-Dopensearch.distribution.type=tar",
                    "-Dlog4j2.disable.jmx=true",
                    "-cp",
                    "lib/*",
                    "org.opensearch.bootstrap.OpenSearch"),
                true,
                "recovered \\[\\d+] indices"));
  }

  public int port() {
    return port;
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  /** By SIGKILL. */
  public void crash() throws IOException, InterruptedException {
    program.kill();
    program.close();
  }

  /** By SIGTERM. */
  public void stop() throws IOException, InterruptedException {
    program.terminate();
    program.await();
  }

  public void start() throws IOException, InterruptedException {
    program = launch.start();
  }

  @Override
  public void close() throws IOException {
    try {
      crash();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
