package dev.hrrs.servlet.internal.capture;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Copies what the application reads, and reads nothing itself. */
final class TeeInputStream extends ServletInputStream {
  private final ServletInputStream source;
  private final RequestBody body;

  TeeInputStream(ServletInputStream source, RequestBody body) {
    this.source = source;
    this.body = body;
  }

  boolean wraps(ServletInputStream stream) {
    return source.equals(stream);
  }

  @Override
  public int read() throws IOException {
    int value = source.read();
    if (value < 0) {
      body.markEnd();
    } else {
      body.copy().append(value);
    }
    return value;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    return copied(target, offset, source.read(target, offset, length));
  }

  @Override
  public int readLine(byte[] target, int offset, int length) throws IOException {
    return copied(target, offset, source.readLine(target, offset, length));
  }

  // Since Servlet 6 {
  /** Servlet 6.1 leaves the position where it was, and sets the limit after the new bytes. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    int start = target.position();
    int count = source.read(target);
    if (count < 0) {
      body.markEnd();
    } else if (start + count <= target.limit()) {
      body.copy().append(target, start, count);
    } else {
      body.copy().pass(count);
    }
    return count;
  }

  // }

  private int copied(byte[] bytes, int offset, int count) {
    if (count < 0) {
      body.markEnd();
    } else {
      body.copy().append(bytes, offset, count);
    }
    return count;
  }

  @Override
  public int available() throws IOException {
    return source.available();
  }

  @Override
  public boolean isFinished() {
    return source.isFinished();
  }

  @Override
  public boolean isReady() {
    return source.isReady();
  }

  @Override
  public void setReadListener(ReadListener listener) {
    source.setReadListener(
        listener == null
            ? null
            : new ReadListener() {
              @Override
              public void onDataAvailable() throws IOException {
                listener.onDataAvailable();
              }

              @Override
              public void onAllDataRead() throws IOException {
                body.markEnd();
                listener.onAllDataRead();
              }

              @Override
              public void onError(Throwable failure) {
                listener.onError(failure);
              }
            });
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
