package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * One nginx worker on a free loopback port. It answers everything with a line of JSON, and counts
 * its requests.
 */
public final class Nginx implements AutoCloseable {
  public static final String BODY = "{\"id\":7,\"name\":\"Kettle\",\"cents\":3490}";

  private final Program process;
  private final String url;

  private Nginx(Program process, String url) {
    this.process = process;
    this.url = url;
  }

  public static Nginx start(Path scratch) throws IOException, InterruptedException {
    return start(scratch, "", "default_type application/json; return 200 '" + BODY + "';");
  }

  public static Nginx start(Path scratch, String declarations, String handling)
      throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory(scratch, "nginx");
    int port = ScriptedServer.closedPort();
    Files.writeString(
        directory.resolve("nginx.conf"),
        """
        daemon off; master_process off; pid nginx.pid; error_log stderr;
        events { worker_connections 1024; }
        http {
          access_log off; keepalive_requests 1000000000;
          client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
          %s
          server { listen 127.0.0.1:%d; location = /status { stub_status; } location / { %s } }
        }
        """
            .formatted(declarations, port, handling));
    Nginx nginx =
        new Nginx(
            Program.start(
                directory,
                Prerequisites.program("nginx"),
                "-p",
                directory,
                "-c",
                "nginx.conf",
                "-e",
                "stderr"),
            "http://127.0.0.1:" + port);
    for (int tries = 0; ; tries++) {
      try {
        nginx.requests();
        return nginx;
      } catch (IOException notYet) {
        if (tries == 600) {
          String said = nginx.process.errSoFar();
          nginx.close();
          throw new IOException("nginx did not start: " + said, notYet);
        }
        Thread.sleep(50);
      }
    }
  }

  public int port() {
    return URI.create(url).getPort();
  }

  public String url() {
    return url;
  }

  public long requests() throws IOException {
    try (InputStream status = URI.create(url + "/status").toURL().openStream()) {
      return Long.parseLong(
          new String(status.readAllBytes(), UTF_8)
              .lines()
              .toList()
              .get(2)
              .strip()
              .replaceFirst(".* ", ""));
    }
  }

  public Program process() {
    return process;
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
