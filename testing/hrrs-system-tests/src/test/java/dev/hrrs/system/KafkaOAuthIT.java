package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.security.auth.SecurityProtocol;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler;
import org.apache.kafka.common.test.JaasUtils;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KafkaOAuthIT {
  private static final String LOGIN =
      "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required";

  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

  @TempDir Path directory;

  private static String token(RsaJsonWebKey key) throws JoseException {
    JwtClaims claims = new JwtClaims();
    claims.setSubject(JaasUtils.KAFKA_PLAIN_ADMIN);
    claims.setIssuer("provider");
    claims.setAudience("kafka");
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(10);
    JsonWebSignature signed = new JsonWebSignature();
    signed.setPayload(claims.toJson());
    signed.setKey(key.getPrivateKey());
    signed.setAlgorithmHeaderValue("RS256");
    return signed.getCompactSerialization();
  }

  private Broker brokerThatTrusts(RsaJsonWebKey key) throws Exception {
    String keys =
        Files.writeString(directory.resolve("keys.json"), new JsonWebKeySet(key).toJson())
            .toUri()
            .toString();
    String listener = "listener.name.external.";
    System.setProperty(ALLOWED_URLS, keys);
    try {
      return new Broker(
          SecurityProtocol.SASL_PLAINTEXT,
          Map.of(
              "sasl.mechanism.inter.broker.protocol",
              "PLAIN",
              "sasl.oauthbearer.jwks.endpoint.url",
              keys,
              "sasl.oauthbearer.expected.issuer",
              "provider",
              "sasl.oauthbearer.expected.audience",
              "kafka",
              listener + "sasl.enabled.mechanisms",
              "PLAIN,OAUTHBEARER",
              listener + "oauthbearer.sasl.server.callback.handler.class",
              OAuthBearerValidatorCallbackHandler.class.getName(),
              listener + "oauthbearer.sasl.jaas.config",
              LOGIN + ";"));
    } finally {
      System.clearProperty(ALLOWED_URLS);
    }
  }

  @Test
  void theJarLogsInWithATokenFromAnIdentityProvider() throws Exception {
    RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
    String answer = "{\"access_token\":\"" + token(key) + "\"}";
    try (ScriptedServer provider = new ScriptedServer((request, reply) -> reply.send(200, answer));
        Broker broker = brokerThatTrusts(key)) {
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
      String allowed = "-D" + ALLOWED_URLS + "=" + provider.url();
      Path jar = Program.packagedJar("hrrs");

      Program.Result refused =
          Program.jar(directory, "hrrs", "distill", "-i", "in.csv", "-o", topic).await();
      Program.Result written =
          Program.java(directory, allowed, "-jar", jar, "distill", "-i", "in.csv", "-o", topic)
              .await();
      Program.Result read =
          Program.java(directory, allowed, "-jar", jar, "distill", "-i", topic, "-o", "out.csv")
              .await();

      assertThat(refused.code()).isEqualTo(2);
      assertThat(refused.err()).contains(ALLOWED_URLS).doesNotContain("hunter2");
      assertThat(written.code()).as(written.err()).isZero();
      assertThat(read.code()).as(read.err()).isZero();
      assertThat(Traffic.readAll(Records.read(directory.resolve("out.csv"))))
          .isEqualTo(Traffic.records(0, 3));
    }
  }
}
