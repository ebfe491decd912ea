package dev.hrrs.records;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A third party's store: a reader, a writer and a service file. */
public final class MemoryStore implements RecordStore {
  private static final Map<URI, List<HttpRequestRecord>> STORED = new ConcurrentHashMap<>();

  @Override
  public String scheme() {
    return "memory";
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) {
    return HttpRequestRecordReader.of(STORED.get(location));
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings) {
    List<HttpRequestRecord> records = STORED.computeIfAbsent(location, unused -> new ArrayList<>());
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) {
        records.add(record);
      }

      @Override
      public void flush() {}

      @Override
      public void close() {}
    };
  }
}
