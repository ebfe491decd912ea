package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar in a directory of the test's own. */
abstract class RoutesTestBase {
  static final String LINES = "ustr#n,sep1";

  @TempDir Path directory;
  final List<String> environment = new ArrayList<>();
  private final ArrayDeque<AutoCloseable> started = new ArrayDeque<>();

  @AfterEach
  void endAll() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  <T extends AutoCloseable> T ending(T resource) {
    started.push(resource);
    return resource;
  }

  /** {@code words} has spaces between its arguments, and each of {@code more} is one. */
  Program start(String words, Object... more) throws IOException {
    return ending(
        Program.start(
            directory,
            Stream.of(
                    List.of("env"),
                    environment,
                    List.of(Program.JAVA, "-Xmx128m"),
                    Program.compilerFlags(),
                    Program.jarFlags("hrrs"),
                    List.of(words.split(" ", -1)),
                    List.of(more))
                .flatMap(List::stream)
                .toArray()));
  }

  Program.Result succeed(String words, Object... more) throws Exception {
    return succeeded(start(words, more));
  }

  static Program.Result succeeded(Program program) throws Exception {
    Program.Result result = program.await();
    assertThat(result.code()).as(result.toString()).isZero();
    return result;
  }

  /** Returns what it said. */
  static String stop(Program program) throws Exception {
    program.terminate();
    return succeeded(program).err();
  }

  /**
   * The file is in a folder of its own, so that its paths are not relative to the working directory
   * by chance.
   */
  Program run(String yaml) throws Exception {
    write("routes.yaml", yaml);
    Program daemon = start("run etc/routes.yaml");
    daemon.awaitError("(routes are running)");
    return daemon;
  }

  /** Runs one of {@code examples/routes}, with each text replaced by the one after it. */
  Program runExample(String name, Object... replacements) throws Exception {
    Path examples = Prerequisites.projectRoot().resolve("examples/routes");
    try (Stream<Path> files = Files.list(examples)) {
      for (Path file : files.toList()) {
        write(file.getFileName().toString(), Files.readString(file));
      }
    }
    String yaml = Files.readString(examples.resolve(name + ".yaml"));
    Map<String, String> changes = new HashMap<>();
    for (int i = 0; i < replacements.length; i += 2) {
      assertThat(yaml).contains(replacements[i].toString());
      changes.put(replacements[i].toString(), replacements[i + 1].toString());
    }
    return run(
        Pattern.compile(
                changes.keySet().stream().map(Pattern::quote).collect(Collectors.joining("|")))
            .matcher(yaml)
            .replaceAll(found -> Matcher.quoteReplacement(changes.get(found.group()))));
  }

  Path write(String name, String text) throws IOException {
    return Files.writeString(Files.createDirectories(directory.resolve("etc")).resolve(name), text);
  }

  List<HttpRequestRecord> records(String file) throws IOException {
    return Traffic.readAll(Records.read(directory.resolve(file).toString()));
  }

  List<Object> values(String file, String field) throws IOException {
    return records(file).stream().map(record -> record.fields().get(field)).toList();
  }

  /** The numbers from {@code from} up to {@code to}, a line each. */
  static String lines(int from, int to) {
    return IntStream.range(from, to).mapToObj(n -> n + "\n").collect(Collectors.joining());
  }

  static List<Object> numbers(int count) {
    return LongStream.range(0, count).<Object>mapToObj(n -> n).toList();
  }

  /** Writes these lines to its standard input. */
  static void feed(Program program, int from, int to) throws IOException {
    program.input().write(lines(from, to).getBytes(UTF_8));
    program.input().flush();
  }

  static void eventually(ThrowingRunnable check) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollInterval(Duration.ofMillis(50))
        .ignoreExceptions()
        .untilAsserted(check);
  }

  static HttpResponse<String> http(String method, String url, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + url))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .timeout(Duration.ofSeconds(60));
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .build()
        .send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
  }

  static JsonObject json(String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    return JsonObject.parse(bytes, 0, bytes.length);
  }

  /** Sends all, ends its output, and returns all that came back. */
  static String exchange(SocketAddress address, String text) throws IOException {
    try (SocketChannel channel = SocketChannel.open(address)) {
      channel.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
      channel.shutdownOutput();
      return new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
    }
  }

  static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }
}
