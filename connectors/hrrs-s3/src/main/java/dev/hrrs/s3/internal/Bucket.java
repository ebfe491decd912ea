package dev.hrrs.s3.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Retries;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.DefaultAwsRegionProviderChain;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * One bucket, and a client that is made at its first use, so that it holds up no application's
 * start.
 */
final class Bucket implements Closeable {
  final String name;
  private final Duration patience;
  private @Nullable S3Client client;

  Bucket(String name, Map<String, String> settings) {
    this.name = name;
    patience = StoreAddress.patience(settings);
  }

  String locationOf(String key) {
    return "s3://" + name + "/" + key;
  }

  private synchronized S3Client client() {
    if (client == null) {
      S3ClientBuilder builder =
          S3Client.builder()
              .region(region())
              // A merge has every object open whose time overlaps another's.
              .httpClientBuilder(Apache5HttpClient.builder().maxConnections(1000))
              .overrideConfiguration(
                  settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry()))
              // Not every store that speaks S3 knows the newer checksums.
              .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED);
      S3Client made = builder.build();
      // An endpoint of one's own seldom has a name for each bucket.
      if (made.serviceClientConfiguration()
          .endpointOverride()
          .filter(endpoint -> !String.valueOf(endpoint.getHost()).endsWith(".amazonaws.com"))
          .isPresent()) {
        made.close();
        made = builder.forcePathStyle(true).build();
      }
      client = made;
    }
    return client;
  }

  private static Region region() {
    try {
      return new DefaultAwsRegionProviderChain().getRegion();
    } catch (SdkClientException unset) {
      return Region.US_EAST_1;
    }
  }

  /** Tries again for as long as the store is away or busy. */
  <T> T call(String key, Function<S3Client, T> request) throws IOException {
    try {
      return new Retries(locationOf(key), patience)
          .call(
              () -> {
                try {
                  return request.apply(client());
                } catch (SdkException failure) {
                  throw translated(failure);
                }
              });
    } catch (IOException failure) {
      throw new IOException(locationOf(key) + ": " + Text.cause(failure), failure.getCause());
    }
  }

  /** For cleaning up, which a lifecycle rule does too. */
  void callOnce(Consumer<S3Client> request) {
    try {
      request.accept(client());
    } catch (SdkException failure) {
      System.getLogger("dev.hrrs.records")
          .log(System.Logger.Level.DEBUG, "cannot clean up", failure);
    }
  }

  private static IOException translated(SdkException failure) {
    if (failure instanceof S3Exception answer) {
      int status = answer.statusCode();
      String code = answer.awsErrorDetails() == null ? null : answer.awsErrorDetails().errorCode();
      String message =
          "it answered "
              + status
              + (code == null ? "" : ", " + code + ": " + answer.awsErrorDetails().errorMessage());
      // An error can also come in the body of a 200.
      return status >= 500
              || status == 200
              || status == 429
              || status == 409
              || "RequestTimeout".equals(code)
          ? new Retries.TransientException(message, failure)
          : new IOException(message, failure);
    }
    Throwable cause = failure.getCause();
    if (Text.cause(failure).startsWith("Unable to load credentials")) {
      return new IOException(
          "no AWS credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or"
              + " AWS_PROFILE",
          failure);
    }
    return cause instanceof IOException && !(cause.getCause() instanceof CertificateException)
        ? new Retries.TransientException(Text.cause(cause), failure)
        : new IOException(Text.cause(failure), failure);
  }

  /** The status that {@link #call} failed with, or 0. */
  static int statusOf(IOException failure) {
    return failure.getCause() instanceof S3Exception answer ? answer.statusCode() : 0;
  }

  /** Null if there is no such object. */
  @Nullable HeadObjectResponse head(String key) throws IOException {
    try {
      return call(key, s3 -> s3.headObject(request -> request.bucket(name).key(key)));
    } catch (IOException failure) {
      if (statusOf(failure) == 404) {
        return null;
      }
      throw failure;
    }
  }

  /**
   * For matching it with a pattern. In an ASCII locale a path can hold no other letter, so those
   * become one that no pattern names.
   */
  static Path asPath(String key) {
    try {
      return Path.of(key);
    } catch (InvalidPathException unspeakable) {
      return Path.of(key.replaceAll("[^ -~]", "\u007f"));
    }
  }

  /** Goes through every page of the listing. */
  void list(String prefix, Consumer<S3Object> objects) throws IOException {
    for (String token = ""; token != null; ) {
      String from = token.isEmpty() ? null : token;
      ListObjectsV2Response page =
          call(
              prefix,
              s3 ->
                  s3.listObjectsV2(
                      request -> request.bucket(name).prefix(prefix).continuationToken(from)));
      page.contents().forEach(objects);
      token = page.nextContinuationToken();
    }
  }

  @Override
  public synchronized void close() {
    if (client != null) {
      client.close();
    }
    client = null;
  }
}
