package com.example.outside;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Receipt;
import dev.hrrs.api.RecordStore;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** {@code orders://NAME}: a queue that keeps each record until it is acknowledged. */
public final class OrderQueue implements RecordStore {
  private static final Map<String, List<HttpRequestRecord>> QUEUES = new ConcurrentHashMap<>();

  static List<HttpRequestRecord> named(String name) {
    return QUEUES.computeIfAbsent(name, unused -> new CopyOnWriteArrayList<>());
  }

  @Override
  public String scheme() {
    return "orders";
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) {
    List<HttpRequestRecord> queue = named(location.getHost());
    return HttpRequestRecordReader.of(
        queue.stream()
            .map(record -> record.withReceipt(Receipt.of(() -> queue.remove(record))))
            .toList());
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings) {
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) {
        named(location.getHost()).add(record);
      }

      @Override
      public void flush() {}

      @Override
      public void close() {}
    };
  }
}
