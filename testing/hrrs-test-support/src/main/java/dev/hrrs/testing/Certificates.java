package dev.hrrs.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;

/** A self-signed certificate for 127.0.0.1, in the forms that users have. */
public record Certificates(Path keyStore, Path certificate, Path key) {
  public static final String PASSWORD = "changeit";

  public static Certificates create(Path directory, String name)
      throws IOException, InterruptedException, GeneralSecurityException {
    Path keyStore = directory.resolve(name + ".p12");
    Program.Result made =
        Program.start(
                directory,
                Path.of(System.getProperty("java.home"), "bin", "keytool"),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "own",
                "-dname",
                "CN=" + name,
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keyStore,
                "-storepass",
                PASSWORD)
            .await();
    if (made.code() != 0) {
      throw new IOException("keytool failed: " + made);
    }
    KeyStore store = KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray());
    return new Certificates(
        keyStore,
        pem(
            directory.resolve(name + ".crt"),
            "CERTIFICATE",
            store.getCertificate("own").getEncoded()),
        pem(
            directory.resolve(name + ".key"),
            "PRIVATE KEY",
            store.getKey("own", PASSWORD.toCharArray()).getEncoded()));
  }

  private static Path pem(Path file, String label, byte[] der) throws IOException {
    return Files.writeString(
        file,
        "-----BEGIN "
            + label
            + "-----\n"
            + Base64.getMimeEncoder().encodeToString(der)
            + "\n-----END "
            + label
            + "-----\n");
  }
}
