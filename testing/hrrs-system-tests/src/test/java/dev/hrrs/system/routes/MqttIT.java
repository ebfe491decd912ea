package dev.hrrs.system.routes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MqttIT extends RoutesTestBase {
  private Program client(String name, int port, String words) throws IOException {
    return ending(
        Program.start(
            directory,
            Stream.concat(
                    Stream.of(Prerequisites.program(name), "-h", "127.0.0.1", "-p", port),
                    Stream.of(words.split(" ", -1)))
                .toArray()));
  }

  private void publish(Server broker, int from, int to) throws Exception {
    Program publisher = client("mosquitto_pub", broker.port(), "-q 1 -t n/x -l");
    feed(publisher, from, to);
    publisher.input().close();
    succeeded(publisher);
  }

  private Set<String> bodies(String file) throws IOException {
    return records(file).stream()
        .map(record -> record.payload().text().strip())
        .collect(Collectors.toSet());
  }

  @ParameterizedTest
  @ValueSource(strings = {"3.1.1", "5"})
  void neitherTheBrokersRestartNorOursLosesAMessage(String version) throws Exception {
    Server broker = ending(Server.mosquitto(directory));
    String command =
        "distill --topic n/+ -o got.csv --mqtt-version "
            + version
            + " -i mqtt://"
            + broker.address();
    Program subscriber = start(command);
    subscriber.awaitError("(reading mqtt)");
    publish(broker, 0, 1000);
    broker.stop();
    broker.start();
    publish(broker, 1000, 2000);
    eventually(() -> assertThat(bodies("got.csv")).contains("1001"));
    subscriber.kill();
    publish(broker, 2000, 3000);
    subscriber = start(command);
    eventually(() -> assertThat(bodies("got.csv")).hasSize(3000));
    stop(subscriber);
    // What it had acknowledged before an end in good order does not come again.
    assertThat(succeed(command + " --exit-after 500ms").err()).contains("0 read = 0 written");
  }

  @Test
  void aMessageIsAcknowledgedOnlyOnceEveryRouteHasIt() throws Exception {
    Server broker = ending(Server.mosquitto(directory));
    String yaml =
"""
routes:
  in: {input: "mqtt://%s", topic: "n/#", output: [first.csv, route://far]}
  far: {output: "%s", store-timeout: 200ms}
""";
    Program daemon =
        run(yaml.formatted(broker.address(), "raw-tcp://127.0.0.1:" + ScriptedServer.closedPort()));
    publish(broker, 0, 50);
    daemon.awaitError("(starting again)");
    daemon.terminate();
    assertThat(daemon.await())
        .satisfies(
            result -> {
              assertThat(result.code()).isEqualTo(2);
              assertThat(result.err()).containsPattern("far: in all, \\d+ read = 0 delivered");
            });
    daemon = run(yaml.formatted(broker.address(), "far.csv"));
    eventually(() -> assertThat(bodies("etc/far.csv")).hasSize(50));
    stop(daemon);
  }

  @Test
  void aPublisherOutlastsTheBrokersRestart() throws Exception {
    Server broker = ending(Server.mosquitto(directory));
    succeeded(client("mosquitto_sub", broker.port(), "-q 1 -t n -c -i keeper -E"));
    Program publisher =
        start(
            "distill -i - --telegram "
                + LINES
                + " --send-fields n --topic n -o mqtt://"
                + broker.address());
    feed(publisher, 0, 5000);
    succeeded(client("mosquitto_sub", broker.port(), "-t n -C 1"));
    broker.stop();
    feed(publisher, 5000, 6000);
    publisher.input().close();
    broker.start();
    assertThat(succeeded(publisher).err()).contains("6000 read = 6000 written");
    Program keeper = client("mosquitto_sub", broker.port(), "-q 1 -t n -c -i keeper -W 4");
    assertThat(keeper.await().out().lines().distinct())
        .containsExactlyElementsOf(lines(0, 6000).lines().toList());
  }

  @Test
  void aRecordingKeepsQosRetainAndPropertiesAndIsReplayedOverTls() throws Exception {
    Certificates tls = Certificates.create(directory, "broker");
    int secure = Prerequisites.freePort();
    Server broker =
        ending(
            Server.mosquitto(
                directory,
                "acl_file " + write("acl", "topic readwrite a/#\ntopic readwrite copy/a/1\n"),
                "listener " + secure + " 127.0.0.1",
                "certfile " + tls.certificate(),
                "keyfile " + tls.key()));
    Program recorder =
        start(
            "distill --topic a/# --qos 2 --limit 2 -o got.csv --ca-cert broker.crt -i"
                + " mqtts://127.0.0.1:"
                + secure);
    recorder.awaitError("(reading mqtt)");
    succeeded(
        client(
            "mosquitto_pub",
            broker.port(),
            "-V 5 -q 2 -r -t a/1 -m one -D publish user-property k:1 v -D publish content-type"
                + " text/x"));
    succeeded(client("mosquitto_pub", broker.port(), "-q 1 -t a/2 -m two"));
    succeeded(recorder);
    assertThat(records("got.csv"))
        .extracting(HttpRequestRecord::headers)
        .containsExactly(
            Headers.of(
                "QoS", "2", "Retain", "true", "Content-Type", "text/x", "User-Property-k%3A1", "v"),
            Headers.of("QoS", "1"));
    Program.Result replayed =
        start(
                "replay -i got.csv --ca-cert broker.crt --summary s.json --target"
                    + " mqtts://127.0.0.1:"
                    + secure
                    + "/copy")
            .await();
    assertThat(json(Files.readString(directory.resolve("s.json"))).number("errors"))
        .as(replayed.toString())
        .isEqualTo(1);
    assertThat(
            succeeded(
                    client(
                        "mosquitto_sub",
                        broker.port(),
                        "-V 5 -q 2 -t copy/a/1 -C 1 -F %t|%p|%q|%r|%C|%P"))
                .out()
                .strip())
        .isEqualTo("copy/a/1|one|2|1|text/x|k:1:v");
    Program listener = client("mosquitto_sub", broker.port(), "-t a/# -v -C 4");
    listener.awaitOutput("(a/1 one)");
    succeed("replay -i got.csv --target mqtt://" + broker.address());
    succeeded(client("mosquitto_pub", broker.port(), "-q 1 -t a/3 -m last"));
    assertThat(succeeded(listener).out().lines())
        .containsExactly("a/1 one", "a/1 one", "a/2 two", "a/3 last");
    assertThat(succeed("distill -i got.csv -o mqtt://" + broker.address() + "/denied").err())
        .contains("NOT_AUTHORIZED", "2 read = 0 written");
    assertThat(start("distill --topic a -o x.csv -i mqtts://127.0.0.1:" + secure).await().err())
        .contains("certification path");
  }

  @Test
  void theEmbeddedBrokerChecksPasswordsAndLists() throws Exception {
    Certificates.create(directory, "broker");
    int port = Prerequisites.freePort();
    environment.add("READER=of-reader");
    Program daemon =
        run(
"""
mqtt-broker:
  listen: %d
  listen-cert: ../broker.crt
  listen-key: ../broker.key
  data: broker-data
  users:
    sensor: {password: of-sensor, publish: hosts/+/load}
    reader: {password: "env:READER", subscribe: "hosts/#"}
routes:
  keep: {input: "mqtts://reader@127.0.0.1:%d?password=env:READER", ca-cert: ../broker.crt, topic: "hosts/#", output: got.csv}
"""
                .formatted(port, port));
    String login = "--cafile broker.crt -u sensor -P ";
    assertThat(client("mosquitto_pub", port, login + "wrong -t hosts/a/load -m 1").await().code())
        .isNotZero();
    assertThat(
            client("mosquitto_pub", port, "--cafile broker.crt -t hosts/a/load -m 2")
                .await()
                .code())
        .isNotZero();
    succeeded(client("mosquitto_pub", port, login + "of-sensor -t hosts/a/other -m 3"));
    assertThat(client("mosquitto_sub", port, login + "of-sensor -t hosts/# -W 5").await().err())
        .contains("denied");
    assertThat(
            client(
                    "mosquitto_pub",
                    port,
                    login + "of-sensor -t hosts/a/load -m 4 --will-topic hosts/a/other")
                .await()
                .err())
        .contains("not authorised");
    Program doomed =
        client(
            "mosquitto_pub",
            port,
            login
                + "of-sensor -q 1 -t hosts/a/load -l --will-topic hosts/b/load --will-qos 1"
                + " --will-payload will");
    feed(doomed, 5, 6);
    eventually(() -> assertThat(bodies("etc/got.csv")).contains("5"));
    doomed.kill();
    succeeded(client("mosquitto_pub", port, login + "of-sensor -q 2 -t hosts/a/load -m 6"));
    eventually(() -> assertThat(bodies("etc/got.csv")).contains("6", "will"));
    assertThat(stop(daemon))
        .contains(
            "refused a wrong password of 'sensor'",
            "refused 'sensor' publishing to 'hosts/a/other'")
        .doesNotContain("of-reader", "Exception");
    assertThat(bodies("etc/got.csv")).containsExactlyInAnyOrder("5", "6", "will");
  }

  /** Mosquitto sends such a backlog with no regard for the client's limit. */
  @Test
  void aLargeBacklogComesOnce() throws Exception {
    Server broker = ending(Server.mosquitto(directory));
    String command = "distill --topic n/+ -o got.csv -i mqtt://" + broker.address();
    succeed(command + " --exit-after 1ms");
    publish(broker, 0, 20_000);
    Program subscriber = start(command);
    eventually(() -> assertThat(bodies("got.csv")).hasSize(20_000));
    assertThat(stop(subscriber))
        .contains("20000 read = 20000 written")
        .doesNotContain("connecting again");
  }
}
