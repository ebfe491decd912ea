package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import org.apache.kafka.common.security.auth.SecurityProtocol;
import org.apache.kafka.common.test.JaasUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaOAuthIT {
  private static final String LOGIN = "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required";

  @TempDir Path directory;

  /** Unsigned, which a broker's default validator accepts. */
  private static String token() {
    long now = Instant.now().getEpochSecond();
    String claims = "{\"sub\":\"%s\",\"iat\":%d,\"exp\":%d,\"scope\":\"kafka\"}".formatted(JaasUtils.KAFKA_PLAIN_ADMIN, now - 5, now + 600);
    Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
    return base64.encodeToString("{\"alg\":\"none\"}".getBytes(UTF_8)) + "." + base64.encodeToString(claims.getBytes(UTF_8)) + ".";
  }

  @Test
  void theJarLogsInWithATokenFromAnIdentityProvider() throws Exception {
    try (ScriptedServer provider = new ScriptedServer((request, reply) -> reply.send(200, "{\"access_token\":\"" + token() + "\"}"));
        Broker broker =
            new Broker(
                SecurityProtocol.SASL_PLAINTEXT,
                Map.of(
                    "sasl.mechanism.inter.broker.protocol", "PLAIN", "listener.name.external.sasl.enabled.mechanisms", "PLAIN,OAUTHBEARER",
                    "listener.name.external.oauthbearer.sasl.jaas.config", LOGIN + " unsecuredLoginStringClaim_sub=\"broker\";"))) {
      String topic = broker.topic(1, Map.of()) + "?config=client.properties";
      Files.writeString(
          directory.resolve("client.properties"),
          String.join(
              "\n",
              "security.protocol=SASL_PLAINTEXT",
              "sasl.mechanism=OAUTHBEARER",
              "sasl.login.callback.handler.class=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler",
              "sasl.oauthbearer.token.endpoint.url=" + provider.url(),
              "sasl.jaas.config=" + LOGIN + " clientId=\"hrrs\" clientSecret=\"hunter2\";"));
      Traffic.write(Records.write(directory.resolve("in.csv")), Traffic.records(0, 3));
      String allowed = "-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=" + provider.url();
      Path jar = Program.packagedJar("hrrs");

      Program.Result refused = Program.jar(directory, "hrrs", "distill", "-i", "in.csv", "-o", topic).await();
      Program.Result written = Program.java(directory, allowed, "-jar", jar, "distill", "-i", "in.csv", "-o", topic).await();
      Program.Result read = Program.java(directory, allowed, "-jar", jar, "distill", "-i", topic, "-o", "out.csv").await();

      assertThat(refused.code()).isEqualTo(2);
      assertThat(refused.err()).contains("org.apache.kafka.sasl.oauthbearer.allowed.urls").doesNotContain("hunter2");
      assertThat(written.code()).as(written.err()).isZero();
      assertThat(read.code()).as(read.err()).isZero();
      assertThat(Traffic.readAll(Records.read(directory.resolve("out.csv")))).isEqualTo(Traffic.records(0, 3));
    }
  }
}
