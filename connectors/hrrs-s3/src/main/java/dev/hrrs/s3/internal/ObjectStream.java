package dev.hrrs.s3.internal;

import dev.hrrs.api.spi.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/**
 * An object's bytes as they arrive. After a broken connection it goes on where it was, in the same
 * version of the object.
 */
final class ObjectStream extends InputStream {
  private static final int MAX_BREAKS_IN_A_ROW = 5;

  private final Bucket bucket;
  private final String key;
  private final long size;
  private final String version;
  private ResponseInputStream<GetObjectResponse> in;
  private long position;

  ObjectStream(Bucket bucket, String key) throws IOException {
    this.bucket = bucket;
    this.key = key;
    in = bucket.call(key, s3 -> s3.getObject(request -> request.bucket(bucket.name).key(key)));
    size = in.response().contentLength();
    version = in.response().eTag();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    for (int breaks = 0; position < size; breaks++) {
      try {
        int count = in.read(target, offset, length);
        if (count < 0) {
          throw new EOFException("the object broke off");
        }
        position += count;
        return count;
      } catch (IOException | SdkException broken) {
        if (breaks == MAX_BREAKS_IN_A_ROW) {
          throw new IOException(bucket.locationOf(key) + ": " + Text.cause(broken), broken);
        }
        in.abort();
        in =
            bucket.call(
                key,
                s3 ->
                    s3.getObject(
                        request ->
                            request
                                .bucket(bucket.name)
                                .key(key)
                                .ifMatch(version)
                                .range("bytes=" + position + "-")));
      }
    }
    return -1;
  }

  /** Closing a stream that is not at its end would read the rest. */
  @Override
  public void close() throws IOException {
    if (position < size) {
      in.abort();
    } else {
      in.close();
    }
  }
}
