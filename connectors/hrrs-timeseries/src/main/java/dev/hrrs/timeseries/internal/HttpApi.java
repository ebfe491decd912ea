package dev.hrrs.timeseries.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Retries;
import java.io.Closeable;
import java.io.IOException;
import java.net.URLEncoder;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/**
 * Posts batches to a store's HTTP API. It follows no redirect, which would take the credentials
 * elsewhere.
 */
final class HttpApi implements Closeable {
  static final List<String> PARAMETERS =
      Stream.concat(StoreAddress.TLS.stream(), Stream.of("tls", "user", "password")).toList();

  private static final int MAX_ANSWER_BYTES = 32 << 20;

  /** What the store said. */
  record Answer(int status, Payload body) {
    boolean isTransient() {
      return status == 408 || status == 429 || status >= 500;
    }

    /** For an answer that is about the whole request. */
    IOException toFailure() {
      String text = body.text().strip();
      String message =
          "it answered "
              + status
              + (text.isEmpty() ? "" : ": " + text.substring(0, Math.min(300, text.length())));
      return isTransient()
          ? new Retries.TransientException(message, null)
          : new IOException(message);
    }
  }

  /** What a client is made from. */
  record Endpoint(
      String origin, @Nullable SSLContext tls, @Nullable String authorization, Duration patience) {
    /**
     * {@code token} is the whole value of an Authorization header, and comes before a user and
     * password.
     */
    static Endpoint of(StoreAddress address, int defaultPort, @Nullable String token)
        throws IOException {
      SSLContext tls = TlsSettings.clientIfAsked(address.settings());
      String user = address.user();
      String basic =
          user == null
              ? null
              : "Basic "
                  + Base64.getEncoder()
                      .encodeToString(
                          (user + ":" + requireNonNullElse(address.password(), ""))
                              .getBytes(UTF_8));
      return new Endpoint(
          (tls == null ? "http://" : "https://") + address.host() + ":" + address.port(defaultPort),
          tls,
          token != null ? token : basic,
          address.patience());
    }

    @Override
    public String toString() {
      return origin;
    }
  }

  private final Endpoint endpoint;
  private final CloseableHttpClient client;

  HttpApi(Endpoint endpoint) {
    this.endpoint = endpoint;
    PoolingHttpClientConnectionManagerBuilder pool =
        PoolingHttpClientConnectionManagerBuilder.create()
            .setDefaultConnectionConfig(
                ConnectionConfig.custom()
                    .setConnectTimeout(Timeout.ofSeconds(10))
                    .setSocketTimeout(
                        Timeout.ofSeconds(Math.max(10, endpoint.patience().toSeconds())))
                    .setValidateAfterInactivity(TimeValue.ofSeconds(1))
                    .build());
    if (endpoint.tls() != null) {
      // The context's own check of the name, which one that trusts anyone leaves out.
      pool.setTlsSocketStrategy(
          new DefaultClientTlsStrategy(endpoint.tls(), HostnameVerificationPolicy.BUILTIN, null));
    }
    client =
        HttpClients.custom()
            .setConnectionManager(pool.build())
            .setDefaultRequestConfig(
                RequestConfig.custom().setProtocolUpgradeEnabled(false).build())
            .disableAutomaticRetries()
            .disableRedirectHandling()
            .disableCookieManagement()
            .disableContentCompression()
            .build();
  }

  static String escaped(String part) {
    return URLEncoder.encode(part, UTF_8).replace("+", "%20");
  }

  Answer post(String target, String type, byte[] body) throws IOException {
    HttpPost post = new HttpPost(endpoint.origin() + target);
    post.setEntity(new ByteArrayEntity(body, ContentType.create(type)));
    if (endpoint.authorization() != null) {
      post.setHeader("Authorization", endpoint.authorization());
    }
    try {
      return client.execute(
          post,
          response ->
              new Answer(
                  response.getCode(),
                  response.getEntity() == null
                      ? Payload.EMPTY
                      : Payload.adopt(
                          response.getEntity().getContent().readNBytes(MAX_ANSWER_BYTES))));
    } catch (IOException failure) {
      throw failure.getCause() instanceof CertificateException
          ? failure
          : new Retries.TransientException(Text.cause(failure), failure);
    }
  }

  @Override
  public void close() {
    client.close(CloseMode.GRACEFUL);
  }
}
