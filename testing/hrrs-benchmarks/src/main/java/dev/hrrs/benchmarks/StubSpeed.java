package dev.hrrs.benchmarks;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers for each second of the server's processor time, beside WireMock, under wrk. */
final class StubSpeed {
  private static final int FEW = 10;
  private static final int MANY = 100_000;
  private static final Pattern REQUESTS = Pattern.compile("(\\d+) requests in");
  private static final String ANSWER = "{\"id\":%d,\"name\":\"Kettle\",\"cents\":3490}";

  /** Its arguments are the method, and how many calls are known. Each POST has a fresh id. */
  private static final String SCRIPT =
      """
      function init(arguments) method, known = arguments[1], tonumber(arguments[2]) end
      function request()
        local n = math.random(0, known - 1)
        if method == "GET" then return wrk.format("GET", "/products/" .. n) end
        local key = string.format("%08x-1f2e-4d3c-9b4a-%06x%06x",
          math.random(0x7fffffff), math.random(0xffffff), math.random(0xffffff))
        return wrk.format("POST", "/charges", {["Content-Type"] = "application/json"},
          '{"cents":' .. n .. ',"key":"' .. key .. '"}')
      end
      """;

  private StubSpeed() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Files.writeString(scratch.resolve("calls.lua"), SCRIPT);
    try (Program peer = wireMock(scratch);
        Program few = stub(scratch, FEW);
        Program many = stub(scratch, MANY)) {
      String peerPort = peer.awaitOutput("port:\\s+(\\d+)");
      String fewPort = few.awaitError("listening on port (\\d+)");
      String manyPort = many.awaitError("listening on port (\\d+)");
      for (String method : List.of("GET", "POST")) {
        List<Double> overPeer = new ArrayList<>();
        List<Double> manyOverFew = new ArrayList<>();
        for (int round = 0; round <= 2 * Benchmarks.ROUNDS; round++) {
          int seconds = round == 0 ? 15 : 1;
          double theirs = rate(scratch, peer, peerPort, method, FEW, 2 * seconds);
          double ofFew = rate(scratch, few, fewPort, method, FEW, seconds);
          double ofMany = rate(scratch, many, manyPort, method, MANY, seconds);
          System.out.printf(
              Locale.ROOT,
              "%s: WireMock %.0f, hrrs %.0f, with 100,000 calls %.0f%n",
              method,
              theirs,
              ofFew,
              ofMany);
          if (round > 0) {
            overPeer.add(ofFew / theirs);
            manyOverFew.add(ofMany / ofFew);
          }
        }
        System.out.println(
            method
                + ", times WireMock "
                + Benchmarks.spread(overPeer)
                + ", 100,000 calls over 10 "
                + Benchmarks.spread(manyOverFew));
      }
    }
  }

  private static double rate(
      Path scratch, Program server, String port, String method, int known, int seconds)
      throws IOException, InterruptedException {
    long before = server.cpuTime().toNanos();
    String out =
        Program.start(
                scratch,
                Prerequisites.program("wrk"),
                "-t1",
                "-c32",
                "-d" + seconds,
                "-s",
                "calls.lua",
                "http://127.0.0.1:" + port,
                "--",
                method,
                known)
            .await()
            .out();
    long spent = server.cpuTime().toNanos() - before;
    Matcher requests = REQUESTS.matcher(out);
    if (!requests.find() || out.contains("Non-2xx")) {
      throw new IOException("not every call was answered: " + out + server.errSoFar());
    }
    return Double.parseDouble(requests.group(1)) * 1e9 / (double) spent;
  }

  /** With this many reads, and as many writes. */
  private static Program stub(Path scratch, int count) throws IOException {
    Path file = scratch.resolve(count + ".csv");
    Headers json = Headers.of("Content-Type", "application/json");
    try (HttpRequestRecordWriter writer = Records.write(file)) {
      for (int n = 0; n < count; n++) {
        HttpRequestRecord.Builder call =
            HttpRequestRecord.builder()
                .timestamp(Instant.now())
                .direction(Direction.OUTGOING)
                .response(RecordedResponse.of(200, json, Payload.of(ANSWER.formatted(n))));
        writer.write(call.id("r" + n).method("GET").uri("/products/" + n).build());
        writer.write(
            call.id("w" + n)
                .method("POST")
                .uri("/charges")
                .headers(json)
                .payload(Payload.of("{\"key\":\"" + UUID.randomUUID() + "\",\"cents\":" + n + "}"))
                .build());
      }
    }
    return Program.java(
        scratch,
        "-Xmx1g",
        "-jar",
        Program.packagedJar("hrrs"),
        "stub",
        "-i",
        file,
        "--listen",
        0,
        "--exit-after",
        "10m");
  }

  /** With its journal and its log off, as its makers advise for load tests. */
  private static Program wireMock(Path scratch) throws IOException {
    Path mappings = Files.createDirectory(scratch.resolve("mappings"));
    for (int n = 0; n < FEW; n++) {
      String response =
          ", \"response\": {\"headers\": {\"Content-Type\": \"application/json\"}, \"jsonBody\": "
              + ANSWER.formatted(n)
              + "}}";
      Files.writeString(
          mappings.resolve("r" + n + ".json"),
          "{\"request\": {\"method\": \"GET\", \"url\": \"/products/" + n + "\"}" + response);
      Files.writeString(
          mappings.resolve("w" + n + ".json"),
          "{\"request\": {\"method\": \"POST\", \"url\": \"/charges\", \"bodyPatterns\":"
              + " [{\"equalToJson\": {\"key\": \"${json-unit.any-string}\", \"cents\": "
              + n
              + "}}]}"
              + response);
    }
    return Program.java(
        scratch,
        "-Xmx1g",
        "-jar",
        Benchmarks.JAR.resolveSibling("wiremock-standalone.jar"),
        "--port",
        0,
        "--bind-address",
        "127.0.0.1",
        "--no-request-journal",
        "--disable-request-logging");
  }
}
