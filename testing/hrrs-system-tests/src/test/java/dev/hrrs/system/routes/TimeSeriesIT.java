package dev.hrrs.system.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Server;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class TimeSeriesIT extends RoutesTestBase {
  private static String influx(Server server, String query) throws Exception {
    return http(
            "POST",
            server.address() + "/query?db=metrics&epoch=ns",
            "q=" + URLEncoder.encode(query, UTF_8),
            "Content-Type",
            "application/x-www-form-urlencoded")
        .body();
  }

  /** Two exchanges of one route at one time, with credentials. */
  private void writeExchanges() throws IOException {
    Traffic.write(
        Records.write(directory.resolve("in.csv")),
        Stream.of(7, 8)
            .map(
                order ->
                    HttpRequestRecord.builder()
                        .id("r" + order)
                        .timestamp(Instant.ofEpochSecond(1_767_000_000))
                        .method("POST")
                        .uri("/orders/" + order + "?token=s3cret")
                        .headers(Headers.of("Authorization", "s3cret"))
                        .payload(Payload.of("abc"))
                        .response(
                            RecordedResponse.of(
                                    201, Headers.of("Set-Cookie", "s3cret"), Payload.of("ok"))
                                .withDuration(Duration.ofNanos(1_500_000)))
                        .build())
            .toList());
  }

  /** The server dies while it is written to. */
  private void outlastsACrash(Server server, String location, ThrowingRunnable hasSome)
      throws Exception {
    Program writer = start("distill -i - --store-timeout 2m --telegram " + LINES + " -o", location);
    feed(writer, 0, 8000);
    eventually(hasSome);
    server.crash();
    feed(writer, 8000, 10_000);
    writer.input().close();
    server.start();
    assertThat(succeeded(writer).err()).contains("trying again", "10000 read = 10000 written");
  }

  @Test
  void influxTakesPoints() throws Exception {
    Server influx = ending(Server.influx(directory));
    Server broker = ending(Server.mosquitto(directory));
    influx(influx, "create database metrics");
    String location = "influx://" + influx.address() + "/metrics";
    Program daemon = runExample("mqtt-to-influx", 1883, broker.port(), 8086, influx.port());
    for (String message :
        List.of("0.52,86400\"web 1,x=y\"", "2,5\"web-2\"", "1,1\"a\nstats load=9\"")) {
      succeeded(
          Program.start(
              directory,
              Prerequisites.program("mosquitto_pub"),
              "-h",
              "127.0.0.1",
              "-p",
              broker.port(),
              "-q",
              1,
              "-t",
              "hosts/a/load",
              "-m",
              message));
    }
    daemon.awaitError("(line break)");
    assertThat(stop(daemon)).contains("3 read = 2 written");
    assertThat(influx(influx, "select * from \"stats\""))
        .contains(
            "[\"time\",\"hostname\",\"load\",\"uptime\"]",
            "\"web 1,x=y\",0.52,86400]",
            "\"web-2\",2,5]]");

    writeExchanges();
    succeed("distill -i in.csv -o", location);
    assertThat(influx(influx, "select * from hrrs"))
        .contains(
            "[1767000000000000000,1.5,\"POST\",3,2,\"/orders/{id}\",\"201\"],[1767000000000000001,")
        .doesNotContain("s3cret");

    write(
        "mixed.jsonl",
        Stream.of("1", "\"two\"", "3")
            .map(
                value ->
                    "{\"method\":\"DATA\",\"scheme\":\"udp\",\"uri\":\"/\",\"headers\":[],\"fields\":{\"v\":"
                        + value
                        + ",\"a b\":\"\\\"\\\\\\n\"}}\n")
            .collect(Collectors.joining()));
    http("POST", influx.address() + "/write?db=metrics", "mixed v=0 100");
    assertThat(succeed("distill -i etc/mixed.jsonl --measurement mixed -o", location).err())
        .contains("record '2'", "field type conflict", "3 read = 2 written");
    assertThat(influx(influx, "select \"a b\", v from mixed where time < 100"))
        .contains("[0,\"\\\"\\\\\\n\",1],[2,");

    outlastsACrash(
        influx,
        location + "?measurement=live",
        () -> assertThat(influx(influx, "select count(n) from live")).contains("values"));
    assertThat(influx(influx, "select count(n), sum(n) from live")).contains("[0,10000,49995000]");
  }

  /** Debian's InfluxDB has only the first API. */
  @Test
  void aTokenChoosesTheSecondApi() throws Exception {
    ScriptedServer server = ending(new ScriptedServer((request, reply) -> reply.send(204, "")));
    writeExchanges();
    environment.add("TOKEN=abc==");
    succeed(
        "distill -i in.csv -o influx://127.0.0.1:"
            + server.port()
            + "/my%20bucket?org=acme&token=env:TOKEN");
    assertThat(server.requests())
        .singleElement()
        .satisfies(
            request -> {
              assertThat(request.target()).isEqualTo("/api/v2/write?bucket=my%20bucket&org=acme");
              assertThat(request.header("Authorization")).isEqualTo("Token abc==");
            });
  }

  @Test
  @Timeout(value = 5, unit = TimeUnit.MINUTES)
  void openSearchTakesDocuments(@TempDir Path home) throws Exception {
    try (Server search = Server.openSearch(home)) {
      String location = "elasticsearch://" + search.address();
      writeExchanges();
      succeed("distill -i in.csv -o", location + "/traffic");
      assertThat(documents(search, "traffic", "_search"))
          .contains(
              "\"route\":\"/orders/{id}\",\"method\":\"POST\",\"status\":201,\"request_bytes\":3,\"response_bytes\":2,\"latency_ms\":1.500",
              "\"r7\"",
              "\"r8\"")
          .doesNotContain("s3cret");
      try (ScriptedServer target =
          new ScriptedServer((request, reply) -> reply.send(418, "", "Vary: *"))) {
        succeed(
            "gor --input-file in.csv --input-file-max-wait 1ms --output-http",
            target.url(),
            "--output-http-elasticsearch",
            search.address() + "/gor");
      }
      assertThat(documents(search, "gor", "_search"))
          .contains(
              "\"Req_URL\":\"/orders/7",
              "\"Req_Method\":\"POST\"",
              "\"Resp_Status-Code\":\"418\"",
              "\"Resp_Vary\":\"*\"",
              "\"RTT\":",
              "\"Timestamp\":\"20");

      http(
          "PUT",
          search.address() + "/typed",
          "{\"mappings\":{\"properties\":{\"v\":{\"type\":\"long\"}}}}",
          "Content-Type",
          "application/json");
      write("mixed.txt", "1\ntwo\n3\n");
      assertThat(
              succeed(
                      "distill -i etc/mixed.txt --telegram nsep#v,sep1 --columns v -o",
                      location + "/typed")
                  .err())
          .contains("mapper_parsing_exception", "3 read = 2 written");
      outlastsACrash(
          search,
          location + "/live",
          () -> assertThat(json(documents(search, "live", "_count")).number("count")).isPositive());
      eventually(
          () ->
              assertThat(json(documents(search, "live", "_count")).number("count"))
                  .isEqualTo(10_000));
    }
  }

  private static String documents(Server search, String index, String call) throws Exception {
    http("POST", search.address() + "/" + index + "/_refresh", "");
    return http("GET", search.address() + "/" + index + "/" + call, "").body();
  }
}
