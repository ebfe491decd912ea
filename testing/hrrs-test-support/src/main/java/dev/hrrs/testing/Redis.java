package dev.hrrs.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/** A Redis server on a free loopback port, which saves nothing. */
public final class Redis implements AutoCloseable {
  private final Path directory;
  private final Program server;
  private final int port = Prerequisites.freePort();

  public Redis(Path directory) throws IOException, InterruptedException {
    this.directory = directory;
    server =
        Program.start(
            directory,
            Prerequisites.program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            port,
            "--save",
            "");
    server.awaitOutput("(Ready to accept)");
  }

  public int port() {
    return port;
  }

  public String url() {
    return "raw-tcp://127.0.0.1:" + port;
  }

  public String ask(String command) throws IOException, InterruptedException {
    return cli(directory, port, command).await().out().strip();
  }

  /** {@code words} has spaces between the arguments. */
  public static Program cli(Path directory, int port, String words) throws IOException {
    return Program.start(
        directory,
        Stream.concat(
                Stream.of(Prerequisites.program("redis-cli"), "-p", port),
                Arrays.stream(words.split(" ", -1)))
            .toArray());
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
