package dev.hrrs.testing;

import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.security.auth.SecurityProtocol;
import org.apache.kafka.common.test.KafkaClusterTestKit;
import org.apache.kafka.common.test.TestKitNodes;

/** A real Kafka broker in this process, on a loopback port. */
public final class Broker implements Closeable {
  private static final AtomicInteger TOPICS = new AtomicInteger();

  private final KafkaClusterTestKit cluster;

  public Broker() throws Exception {
    this(SecurityProtocol.PLAINTEXT);
  }

  public Broker(SecurityProtocol protocol) throws Exception {
    this(protocol, Map.of());
  }

  public Broker(SecurityProtocol protocol, Map<String, String> settings) throws Exception {
    // The controller is given every other setting too, but has listeners of its own.
    Map<String, String> shared = new HashMap<>(settings);
    Map<String, String> listeners = new HashMap<>(settings);
    listeners.keySet().retainAll(Set.of("listeners", "listener.security.protocol.map"));
    shared.keySet().removeAll(listeners.keySet());

    KafkaClusterTestKit.Builder builder =
        new KafkaClusterTestKit.Builder(
                new TestKitNodes.Builder()
                    .setPerServerProperties(Map.of(0, Map.copyOf(listeners)))
                    .setNumControllerNodes(1)
                    .setNumBrokerNodes(1)
                    .setBrokerSecurityProtocol(protocol)
                    .build())
            .setConfigProp("offsets.topic.replication.factor", "1")
            .setConfigProp("offsets.topic.num.partitions", "1")
            .setConfigProp("transaction.state.log.replication.factor", "1")
            .setConfigProp("transaction.state.log.min.isr", "1")
            .setConfigProp("transaction.state.log.num.partitions", "1")
            .setConfigProp("group.initial.rebalance.delay.ms", "0")
            .setConfigProp("group.min.session.timeout.ms", "1000")
            .setConfigProp("log.cleaner.backoff.ms", "200");
    shared.forEach(builder::setConfigProp);
    cluster = builder.build();
    cluster.format();
    cluster.startup();
    cluster.waitForReadyBrokers();
  }

  public String address() {
    return cluster.bootstrapServers();
  }

  public Admin admin() {
    return cluster.admin();
  }

  /** Makes a topic, and returns its location. */
  public String topic(int partitions, Map<String, String> config)
      throws InterruptedException, ExecutionException {
    String name = "traffic" + TOPICS.incrementAndGet();
    try (Admin admin = admin()) {
      admin
          .createTopics(List.of(new NewTopic(name, partitions, (short) 1).configs(config)))
          .all()
          .get();
      // The broker hears of it a moment after the controller.
      while (!admin.listTopics().names().get().contains(name)) {
        Thread.sleep(20);
      }
    }
    return "kafka://" + address() + "/" + name;
  }

  public static String nameOf(String location) {
    return location.substring(location.lastIndexOf('/') + 1);
  }

  public void stop() {
    cluster.brokers().values().forEach(broker -> broker.shutdown());
  }

  /** Comes back on the same port, with what it had. */
  public void start() {
    cluster.brokers().values().forEach(broker -> broker.startup());
  }

  @Override
  public void close() throws IOException {
    try {
      cluster.close();
    } catch (Exception failure) {
      throw new IOException(failure);
    }
  }
}
