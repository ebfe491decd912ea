package dev.hrrs.s3.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;

/** One object, which appears whole when this is closed, or never. */
final class Upload extends OutputStream {
  /** S3 takes 10,000 parts of at least 5 MiB, so later parts are larger. */
  private static final int FIRST_PART_BYTES = 5 << 20;

  private static final String MARK = "hrrs-upload";

  private final Bucket bucket;
  private final boolean replaces;

  /** Tells this object from another writer's, when an answer was lost. */
  private final String token = Long.toString(new SecureRandom().nextLong() >>> 14, 36);

  private final List<CompletedPart> parts = new ArrayList<>();
  private String key;
  private byte[] buffer = new byte[64 << 10];
  private int buffered;

  private @Nullable String uploadId;

  /**
   * Unless it {@code replaces} an object, it takes a name of its own where the key is or may be
   * another's.
   */
  Upload(Bucket bucket, String key, boolean replaces) {
    this.bucket = bucket;
    this.key = key;
    this.replaces = replaces;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int limit = FIRST_PART_BYTES * (1 + parts.size() / 1000);
    if (buffered >= limit) {
      sendPart();
    }
    if (buffered + length > buffer.length) {
      buffer =
          Arrays.copyOf(
              buffer, Math.max(buffered + length, Math.min(2 * buffer.length, limit + (1 << 20))));
    }
    System.arraycopy(bytes, offset, buffer, buffered, length);
    buffered += length;
  }

  private RequestBody body() {
    return RequestBody.fromContentProvider(
        () -> new ByteArrayInputStream(buffer, 0, buffered), buffered, "application/octet-stream");
  }

  private String digest() {
    try {
      MessageDigest md5 = MessageDigest.getInstance("MD5");
      md5.update(buffer, 0, buffered);
      return Base64.getEncoder().encodeToString(md5.digest());
    } catch (NoSuchAlgorithmException absent) {
      throw new IllegalStateException("this Java runtime has no MD5", absent);
    }
  }

  private void takeOwnName() {
    key = key.replaceFirst("(?i)(\\.\\w+)?(\\.gz|\\.zst)?$", "-" + token + "$0");
  }

  private void sendPart() throws IOException {
    if (uploadId == null) {
      // Parts belong to their key, so a clash at the end could not be mended.
      if (!replaces) {
        takeOwnName();
      }
      uploadId =
          bucket
              .call(
                  key,
                  s3 ->
                      s3.createMultipartUpload(
                          request ->
                              request.bucket(bucket.name).key(key).metadata(Map.of(MARK, token))))
              .uploadId();
    }
    int number = parts.size() + 1;
    String digest = digest();
    String tag =
        bucket
            .call(
                key,
                s3 ->
                    s3.uploadPart(
                        request ->
                            request
                                .bucket(bucket.name)
                                .key(key)
                                .uploadId(uploadId)
                                .partNumber(number)
                                .contentMD5(digest),
                        body()))
            .eTag();
    parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
    buffered = 0;
  }

  @Override
  public void close() throws IOException {
    if (uploadId != null) {
      complete();
    } else if (replaces || isTaken() || !putIfAbsent()) {
      if (!replaces) {
        takeOwnName();
      }
      put(null);
    }
  }

  private void put(@Nullable String ifNoneMatch) throws IOException {
    String digest = digest();
    bucket.call(
        key,
        s3 ->
            s3.putObject(
                request ->
                    request
                        .bucket(bucket.name)
                        .key(key)
                        .metadata(Map.of(MARK, token))
                        .contentMD5(digest)
                        .ifNoneMatch(ifNoneMatch),
                body()));
  }

  /**
   * Asked first, since some stores ignore the condition of a put. A writer that may not look cannot
   * know.
   */
  private boolean isTaken() throws IOException {
    try {
      return bucket.head(key) != null;
    } catch (IOException failure) {
      if (Bucket.statusOf(failure) == 403) {
        return true;
      }
      throw failure;
    }
  }

  private boolean putIfAbsent() throws IOException {
    try {
      put("*");
      return true;
    } catch (IOException failure) {
      if (Bucket.statusOf(failure) == 412) {
        return isOurs();
      }
      throw failure;
    }
  }

  private boolean isOurs() throws IOException {
    HeadObjectResponse stored = bucket.head(key);
    return stored != null && stored.metadata().containsValue(token);
  }

  private void complete() throws IOException {
    sendPart();
    try {
      bucket.call(
          key,
          s3 ->
              s3.completeMultipartUpload(
                  request ->
                      request
                          .bucket(bucket.name)
                          .key(key)
                          .uploadId(uploadId)
                          .multipartUpload(all -> all.parts(parts))));
    } catch (IOException failure) {
      // An earlier try may have succeeded, and its answer been lost.
      if (Bucket.statusOf(failure) != 404 || !isOurs()) {
        throw failure;
      }
    }
  }

  /** Frees the parts. */
  void discard() {
    String id = uploadId;
    if (id != null) {
      bucket.callOnce(
          s3 ->
              s3.abortMultipartUpload(
                  request -> request.bucket(bucket.name).key(key).uploadId(id)));
    }
  }
}
