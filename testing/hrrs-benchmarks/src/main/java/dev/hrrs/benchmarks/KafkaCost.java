package dev.hrrs.benchmarks;

import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Nginx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;

/**
 * Processor time for each record on its way through Kafka, beside a bare client's for the same
 * bytes. The broker runs in this process.
 */
final class KafkaCost {
  /** The figures size real machines. In 128 MB, half of a reader's time goes to the collector. */
  private static final String HEAP = "1g";

  private final Path scratch;
  private final int records;
  private final Map<String, List<Double>> figures = new LinkedHashMap<>();

  private KafkaCost(Path scratch) throws IOException {
    this.scratch = scratch;
    records = Orders.write(scratch.resolve("in.csv"), 250);
  }

  static void run(Path scratch) throws Exception {
    KafkaCost cost = new KafkaCost(scratch);
    try (Broker broker = new Broker();
        Nginx nginx = Nginx.start(scratch)) {
      for (int round = 0; round < Benchmarks.ROUNDS; round++) {
        cost.round(broker, nginx);
      }
    }
    System.out.printf("%d records; microseconds of processor time for each%n", cost.records);
    cost.figures.forEach(
        (name, values) -> System.out.printf("%-28s %s%n", name, Benchmarks.spread(values)));
  }

  private void round(Broker broker, Nginx nginx) throws Exception {
    String peer = broker.topic(8, Map.of());
    String topic = broker.topic(8, Map.of());
    String bare =
        BareKafkaClient.class.getName() + " " + broker.address() + " " + Broker.nameOf(peer) + " ";
    compare("write", bare + "in.csv", "distill -i in.csv --session-key cookie:session -o " + topic);
    compare("read", bare + records, "distill -o /dev/null -i " + topic);
    add(
        "replay in a group",
        Usage.ofHrrs(
                scratch,
                HEAP,
                "replay --speed max --connections 32 --session-key cookie:session --consumer-group"
                    + " load -i "
                    + topic
                    + " --target "
                    + nginx.url())
            .cpuSeconds());
    try (Admin admin = broker.admin()) {
      admin.deleteTopics(List.of(Broker.nameOf(peer), Broker.nameOf(topic))).all().get();
    }
  }

  private void compare(String work, String bare, String ours)
      throws IOException, InterruptedException {
    double peer = Usage.ofJava(scratch, HEAP, "-cp", Benchmarks.JAR, bare).cpuSeconds();
    double brokerBefore = brokerSeconds();
    double own = Usage.ofHrrs(scratch, HEAP, ours).cpuSeconds();
    add(work + ", the broker", brokerSeconds() - brokerBefore);
    add(work + ", a bare client", peer);
    add(work + ", hrrs", own);
    figures.computeIfAbsent(work + ", hrrs over bare", unused -> new ArrayList<>()).add(own / peer);
  }

  private void add(String name, double cpuSeconds) {
    figures.computeIfAbsent(name, unused -> new ArrayList<>()).add(cpuSeconds * 1e6 / records);
  }

  private static double brokerSeconds() {
    return (double) ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }
}
