package dev.hrrs.s3.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.Formats;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** {@code s3://BUCKET/KEY}. Credentials, region and endpoint are the SDK's own settings. */
public final class S3Store extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public S3Store() {
    super("s3");
  }

  @Override
  public boolean isRepeatable(URI location, Map<String, String> settings) {
    return true;
  }

  private static String bucketOf(URI location) {
    String bucket = requireNonNullElse(location.getAuthority(), "");
    if (!bucket.matches("[\\w.-]+")) {
      throw new IllegalArgumentException(
          "name a bucket, as in s3://BUCKET/KEY; the endpoint goes into AWS_ENDPOINT_URL");
    }
    return bucket;
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    String name = bucketOf(location);
    return () ->
        ObjectReader.open(
            new Bucket(name, options.settings()),
            location.getPath().replaceFirst("^/", ""),
            options);
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    String name = bucketOf(location);
    String key = location.getPath().replaceFirst("^/", "");
    if (key.isEmpty() || key.endsWith("/")) {
      throw new IllegalArgumentException(
          "s3://" + name + "/" + key + ": name an object, such as traffic-%Y%m%d.csv.gz");
    }
    if (settings.containsKey("max-total-size")) {
      throw new IllegalArgumentException(
          "max-total-size deletes nothing in S3; give the bucket a lifecycle rule");
    }
    Formats.forOutput(key, settings.get("format"));
    return () -> new ObjectWriter(new Bucket(name, settings), key, settings);
  }
}
