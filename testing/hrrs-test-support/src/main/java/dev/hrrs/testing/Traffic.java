package dev.hrrs.testing;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;

/** Makes, writes and reads the records of tests. */
public final class Traffic {
  public static final Instant START = Instant.parse("2026-01-02T03:04:05Z");

  private Traffic() {}

  /** Record {@code r7} asks for {@code /7}, 7 ms after the start, for one of 16 users in turn. */
  public static HttpRequestRecord record(int number) {
    return HttpRequestRecord.builder()
        .id("r" + number)
        .timestamp(START.plusMillis(number))
        .method("GET")
        .uri("/" + number)
        .headers(Headers.of("Host", "shop.test", "Cookie", "session=user" + number % 16))
        .client("192.0.2." + number % 16)
        .build();
  }

  public static List<HttpRequestRecord> records(int from, int to) {
    return IntStream.range(from, to).mapToObj(Traffic::record).toList();
  }

  /** Closes the writer. */
  public static void write(HttpRequestRecordWriter writer, List<HttpRequestRecord> records)
      throws IOException {
    try (writer) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
      }
    }
  }

  /** Closes the reader. */
  public static List<HttpRequestRecord> readAll(HttpRequestRecordReader reader) throws IOException {
    try (reader) {
      return read(reader, Integer.MAX_VALUE);
    }
  }

  public static List<HttpRequestRecord> read(HttpRequestRecordReader reader, int most)
      throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    for (HttpRequestRecord record; records.size() < most && (record = reader.read()) != null; ) {
      records.add(record);
    }
    return records;
  }

  /** Runs a task on a thread of its own. */
  public static <T> Future<T> meanwhile(Callable<T> task) {
    FutureTask<T> result = new FutureTask<>(task);
    Thread thread = new Thread(result, "test");
    thread.setDaemon(true);
    thread.start();
    return result;
  }
}
