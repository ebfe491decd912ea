package dev.hrrs.system.routes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Certificates;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.security.auth.SecurityProtocol;
import org.apache.kafka.common.test.JaasUtils;
import org.junit.jupiter.api.Test;

class GorKafkaIT extends GorTestBase {
  private static final String PASSWORD = "p&a%41\"s\\=+#[é]";

  @Test
  void kafkaTakesBothFormatsAndOffsetsEndBeforeTheirEnd() throws Exception {
    String all = store(5, 0, false);
    Broker broker = ending(new Broker(SecurityProtocol.SASL_PLAINTEXT));
    String topic = Broker.nameOf(broker.topic(1, Map.of()));
    String side =
        " --SIDE-kafka-host "
            + broker.address()
            + " --SIDE-kafka-topic "
            + topic
            + " --SIDE-kafka-use-sasl --SIDE-kafka-mechanism PLAIN --SIDE-kafka-username "
            + JaasUtils.KAFKA_PLAIN_ADMIN
            + " --SIDE-kafka-password "
            + JaasUtils.KAFKA_PLAIN_ADMIN_PASSWORD;
    String reading = "gor --output-stdout" + side.replace("SIDE", "input");
    String writing = "gor --input-file in.log" + side.replace("SIDE", "output");
    succeed(writing);
    assertThat(succeed(reading + " --input-kafka-start-offset 1 --input-kafka-end-offset 3").out())
        .isEqualTo(request(1, 0) + SEPARATOR + request(2, 0) + SEPARATOR);
    Program newest = start(reading + " --input-kafka-json-format");
    newest.awaitError("(reading kafka)");
    succeed(writing + " --output-kafka-json-format --http-set-param as=json");
    eventually(
        () ->
            assertThat(newest.outSoFar().split(SEPARATOR, -1))
                .hasSize(6)
                .filteredOn(message -> message.contains("?as=json HTTP/1.1"))
                .allMatch(message -> message.contains("\r\nUser-Id: "))
                .hasSize(5));
    assertThat(stop(newest)).doesNotContain(JaasUtils.KAFKA_PLAIN_ADMIN_PASSWORD);
    assertThat(succeed(reading + " --input-kafka-end-offset 5").out()).isEqualTo(all);
    assertThat(succeed(reading + " --print-routes").out())
        .contains("env:INPUT_KAFKA_INPUT")
        .doesNotContain(JaasUtils.KAFKA_PLAIN_ADMIN_PASSWORD);
  }

  private Broker secureBroker(Certificates server, Certificates client, int tlsPort, int scramPort)
      throws Exception {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "listeners",
                "EXTERNAL://localhost:0,TLS://127.0.0.1:"
                    + tlsPort
                    + ",SCRAM://127.0.0.1:"
                    + scramPort,
                "listener.security.protocol.map",
                "CONTROLLER:PLAINTEXT,EXTERNAL:PLAINTEXT,TLS:SSL,SCRAM:SASL_SSL",
                "ssl.keystore.location",
                server.keyStore().toString(),
                "ssl.keystore.password",
                Certificates.PASSWORD,
                "ssl.truststore.type",
                "PEM",
                "ssl.truststore.location",
                client.certificate().toString(),
                "listener.name.tls.ssl.client.auth",
                "required",
                "listener.name.scram.sasl.enabled.mechanisms",
                "SCRAM-SHA-256,SCRAM-SHA-512"));
    for (int bits : List.of(256, 512)) {
      settings.put(
          "listener.name.scram.scram-sha-" + bits + ".sasl.jaas.config",
          "org.apache.kafka.common.security.scram.ScramLoginModule required;");
    }
    Broker broker = ending(new Broker(SecurityProtocol.PLAINTEXT, settings));
    try (Admin admin = broker.admin()) {
      for (ScramMechanism mechanism :
          List.of(ScramMechanism.SCRAM_SHA_256, ScramMechanism.SCRAM_SHA_512)) {
        admin
            .alterUserScramCredentials(
                List.of(
                    new UserScramCredentialUpsertion(
                        "ann", new ScramCredentialInfo(mechanism, 4096), PASSWORD)))
            .all()
            .get();
      }
    }
    return broker;
  }

  @Test
  void aBrokerTakesAClientsCertificateOrScramAndARefusalEndsTheRun() throws Exception {
    String all = store(3, 0, false);
    int tlsPort = Prerequisites.freePort();
    int scramPort = Prerequisites.freePort();
    String topic =
        Broker.nameOf(
            secureBroker(
                    Certificates.create(directory, "server"),
                    Certificates.create(directory, "client"),
                    tlsPort,
                    scramPort)
                .topic(1, Map.of()));
    String trust = " --kafka-tls-ca-cert server.crt";
    String scram =
        "127.0.0.1:"
            + scramPort
            + " --SIDE-kafka-use-sasl --SIDE-kafka-username ann --SIDE-kafka-password "
            + PASSWORD
            + " --SIDE-kafka-mechanism SCRAM-SHA-";
    String writing =
        "gor --input-file in.log --output-kafka-topic " + topic + " --output-kafka-host ";
    String reading =
        "gor --output-stdout --input-kafka-end-offset 6 --input-kafka-topic "
            + topic
            + " --input-kafka-host ";

    succeed(
        writing
            + "127.0.0.1:"
            + tlsPort
            + trust
            + " --kafka-tls-client-cert client.crt --kafka-tls-client-key client.key");
    succeed(writing + scram.replace("SIDE", "output") + 256 + trust);

    assertThat(succeed(reading + scram.replace("SIDE", "input") + 512 + trust).out())
        .isEqualTo(all + all);
    assertThat(
            refusal(
                writing
                    + scram.replace("SIDE", "output").replace(PASSWORD, "hunter2")
                    + 256
                    + trust))
        .contains("invalid credentials")
        .doesNotContain("hunter2");
    assertThat(refusal(reading + "127.0.0.1:" + tlsPort + " --kafka-tls-ca-cert client.crt"))
        .contains("SSL handshake failed");
  }

  private String refusal(String line) throws Exception {
    Program.Result result = start(line).await();
    assertThat(result.code()).as(result.err()).isEqualTo(2);
    return result.err();
  }
}
