package dev.hrrs.kafka.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.PemFiles;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** The TLS and SASL that a location asks for, as settings of Kafka's clients. */
final class ClientSecurity {
  static final List<String> PARAMETERS =
      List.of("ca-cert", "client-cert", "client-key", "sasl", "user", "password");

  private ClientSecurity() {}

  static ClientFile apply(Map<String, String> given, ClientFile file) throws IOException {
    ClientFile client = file;
    String trusted = given.get("ca-cert");
    String certificate = given.get("client-cert");
    String mechanism = given.get("sasl");
    if ((certificate == null && given.containsKey("client-key"))
        || (mechanism == null && (given.containsKey("user") || given.containsKey("password")))) {
      throw new IllegalArgumentException(
          "kafka:// takes client-key only with client-cert, and user and password only with sasl");
    }
    if (trusted != null) {
      client =
          client
              .with("ssl.truststore.type", "PEM")
              .with("ssl.truststore.certificates", TextFiles.read(Path.of(trusted)));
    }
    if (certificate != null) {
      // Kafka reads only PKCS #8, and openssl often writes PKCS #1.
      byte[] key =
          PemFiles.privateKey(Path.of(given.getOrDefault("client-key", certificate))).getEncoded();
      client =
          client
              .with("ssl.keystore.type", "PEM")
              .with("ssl.keystore.certificate.chain", TextFiles.read(Path.of(certificate)))
              .with(
                  "ssl.keystore.key",
                  "-----BEGIN PRIVATE KEY-----\n"
                      + Base64.getEncoder().encodeToString(key)
                      + "\n-----END PRIVATE KEY-----");
    }
    boolean tls = trusted != null || certificate != null || file.usesTls();
    if (mechanism == null) {
      return trusted != null || certificate != null
          ? client.with("security.protocol", file.has("sasl.mechanism") ? "SASL_SSL" : "SSL")
          : client;
    }
    if (!mechanism.matches("PLAIN|SCRAM-SHA-(256|512)")) {
      throw new IllegalArgumentException(
          "sasl is PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512, and not " + Text.quote(mechanism));
    }
    return client
        .with("security.protocol", tls ? "SASL_SSL" : "SASL_PLAINTEXT")
        .with("sasl.mechanism", mechanism)
        .with(
            "sasl.jaas.config",
            "org.apache.kafka.common.security."
                + (mechanism.equals("PLAIN") ? "plain.PlainLoginModule" : "scram.ScramLoginModule")
                + " required username="
                + quoted(given.getOrDefault("user", ""))
                + " password="
                + quoted(
                    SecretValues.resolve("Kafka's password", given.getOrDefault("password", "")))
                + ";");
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }
}
