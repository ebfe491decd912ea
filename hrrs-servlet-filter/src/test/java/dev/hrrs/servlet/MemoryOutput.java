package dev.hrrs.servlet;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** An output that a test can read, stall and break. */
final class MemoryOutput implements HttpRequestRecordWriter {
  final BlockingQueue<HttpRequestRecord> records = new LinkedBlockingQueue<>();
  final Semaphore gate = new Semaphore(1);
  volatile boolean broken;

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    try {
      gate.acquire();
    } catch (InterruptedException interrupted) {
      throw new InterruptedIOException();
    }
    gate.release();
    if (broken) {
      throw new IOException("No space left on device");
    }
    records.add(record);
  }

  HttpRequestRecord next() throws InterruptedException {
    return requireNonNull(records.poll(30, TimeUnit.SECONDS), "no record came");
  }

  List<String> uris() {
    return records.stream().map(HttpRequestRecord::uri).toList();
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
