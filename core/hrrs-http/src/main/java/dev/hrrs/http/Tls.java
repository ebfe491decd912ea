package dev.hrrs.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.PemFiles;
import dev.hrrs.http.spi.TlsManagers;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** Builds the {@link SSLContext} of a client or a server from certificate files. */
public final class Tls {
  public static final String PASSWORD_VARIABLE = "HRRS_KEYSTORE_PASSWORD";

  private static final Pattern PEM_CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----");

  private TrustManager @Nullable [] trust;
  private KeyManager @Nullable [] identity;

  private Tls() {}

  /** Trusts what the JVM trusts, and has no certificate of its own. */
  public static Tls builder() {
    return new Tls();
  }

  /** Trusts only the certificates in this PEM or DER file. */
  public Tls trust(Path file) throws IOException {
    try {
      KeyStore store = emptyStore();
      for (Certificate certificate : certificates(file)) {
        store.setCertificateEntry("ca" + store.size(), certificate);
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(store);
      trust = factory.getTrustManagers();
      return this;
    } catch (GeneralSecurityException invalid) {
      throw new IOException(
          file + ": not a certificate in PEM or DER: " + Text.cause(invalid), invalid);
    }
  }

  /** Checks neither the server's certificate nor its name. */
  public Tls trustAnyone() {
    trust = new TrustManager[] {new AnyServer()};
    return this;
  }

  /**
   * Shows this PEM certificate chain. The key is in PEM too, unencrypted, and may be in the same
   * file.
   */
  public Tls identity(Path certificate, Path key) throws IOException {
    try {
      KeyStore store = emptyStore();
      store.setKeyEntry(
          "own",
          PemFiles.privateKey(key),
          new char[0],
          certificates(certificate).toArray(Certificate[]::new));
      return identity(store, new char[0]);
    } catch (GeneralSecurityException invalid) {
      throw new IOException(
          certificate + ": not a usable certificate and key: " + Text.cause(invalid), invalid);
    }
  }

  /**
   * The same; or a {@code .p12} file, with its password in {@value #PASSWORD_VARIABLE}. A null key
   * is in the certificate's file.
   */
  public Tls anyIdentity(Path certificate, @Nullable Path key) throws IOException {
    return certificate.toString().matches("(?i).*\\.(p12|pfx)")
        ? identity(certificate, System.getenv().getOrDefault(PASSWORD_VARIABLE, "").toCharArray())
        : identity(certificate, key == null ? certificate : key);
  }

  /** Shows the certificate in a PKCS #12 file. */
  public Tls identity(Path keyStore, char[] password) throws IOException {
    try (InputStream in = Files.newInputStream(keyStore)) {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(in, password);
      return identity(store, password);
    } catch (GeneralSecurityException | IOException invalid) {
      throw new IOException(keyStore + ": " + Text.cause(invalid), invalid);
    }
  }

  private Tls identity(KeyStore store, char[] password) throws GeneralSecurityException {
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, password);
    identity = factory.getKeyManagers();
    return this;
  }

  public SSLContext build() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity, trust, null);
      TlsManagers.remember(context, identity, trust);
      return context;
    } catch (GeneralSecurityException absent) {
      throw new IllegalStateException("this Java runtime has no TLS", absent);
    }
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static List<Certificate> certificates(Path file)
      throws IOException, GeneralSecurityException {
    byte[] bytes = PemFiles.read(file);
    // A key in the same file would stop the JDK's reader.
    String pem =
        PEM_CERTIFICATE
            .matcher(PemFiles.ascii(bytes))
            .results()
            .map(MatchResult::group)
            .collect(Collectors.joining("\n"));
    List<Certificate> certificates =
        List.copyOf(
            CertificateFactory.getInstance("X.509")
                .generateCertificates(
                    new ByteArrayInputStream(pem.isEmpty() ? bytes : pem.getBytes(ISO_8859_1))));
    if (certificates.isEmpty()) {
      throw new CertificateException("it holds none");
    }
    return certificates;
  }

  /** The extended kind, since the JDK would wrap a plain one in its own check of the name. */
  private static final class AnyServer extends X509ExtendedTrustManager {
    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) {}

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type)
        throws CertificateException {
      throw new CertificateException("only servers are trusted");
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
        throws CertificateException {
      checkClientTrusted(chain, type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
        throws CertificateException {
      checkClientTrusted(chain, type);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
