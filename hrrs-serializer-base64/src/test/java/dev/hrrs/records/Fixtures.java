package dev.hrrs.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.records.internal.base64.Base64Format;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** Records, and short ways to store and load them. */
public final class Fixtures {
  public static final Instant START = Instant.parse("2026-01-02T03:04:05Z");

  private Fixtures() {}

  /** What a read gave. */
  public record Loaded(List<HttpRequestRecord> records, List<Skip> skips) {
    public List<String> ids() {
      return records.stream().map(HttpRequestRecord::id).toList();
    }
  }

  public static HttpRequestRecord record(String id, long second) {
    return HttpRequestRecord.builder()
        .id(id)
        .timestamp(START.plusSeconds(second))
        .group("g")
        .method("POST")
        .uri("/" + id)
        .headers(Headers.of("Host", "shop.test"))
        .payload(Payload.of("body of " + id))
        .build();
  }

  public static List<HttpRequestRecord> records(int count) {
    return IntStream.range(0, count).mapToObj(i -> record("r" + i, i)).toList();
  }

  public static String lines(List<HttpRequestRecord> records) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (HttpRequestRecordWriter writer = new Base64Format().newWriter(out)) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
      }
    }
    return out.toString(UTF_8);
  }

  public static void store(Object location, WriteOptions options, List<HttpRequestRecord> records)
      throws IOException {
    try (HttpRequestRecordWriter writer = Records.write(location.toString(), options)) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
      }
    }
  }

  public static Loaded load(Object location) throws IOException {
    return load(location, ReadOptions.DEFAULTS);
  }

  public static Loaded load(Object location, ReadOptions options) throws IOException {
    List<Skip> skips = new ArrayList<>();
    return new Loaded(
        drain(Records.read(List.of(location.toString()), options.withSkipHandler(skips::add))),
        skips);
  }

  public static List<HttpRequestRecord> drain(HttpRequestRecordReader reader) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (reader) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        records.add(record);
      }
    }
    return records;
  }

  public static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(out)) {
      gzip.write(bytes);
    }
    return out.toByteArray();
  }
}
