package dev.hrrs.benchmarks;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.records.WriteOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Made-up traffic of a shop, the same in every run. */
final class Orders {
  private static final String[] WORDS =
      "kettle teapot towel green black large small gift steel glass cotton set new blue red tin"
          .split(" ", -1);

  private Orders() {}

  /** Writes a file of about this size, and returns how many records it holds. */
  static int write(Path file, long megabytes) throws IOException {
    Random random = new Random(1);
    int count = 0;
    try (HttpRequestRecordWriter writer =
        Records.write(file.toString(), WriteOptions.DEFAULTS.withAppend(true))) {
      while (count % 1000 != 0 || count == 0 || Files.size(file) < megabytes * 1_000_000) {
        writer.write(order(count++, random));
      }
    }
    return count;
  }

  /** A JSON exchange of a logged-in user, with a cookie, a token and an e-mail address to find. */
  private static HttpRequestRecord order(int number, Random random) {
    int user = random.nextInt(5000);
    String session = new UUID(user * 0x9e3779b97f4a7c15L, ~user * 0xc2b2ae3d27d4eb4fL).toString();
    String items =
        IntStream.range(0, 1 + random.nextInt(8))
            .mapToObj(
                i ->
                    "{\"sku\":\""
                        + Integer.toHexString(random.nextInt())
                        + "\",\"name\":\""
                        + WORDS[random.nextInt(WORDS.length)]
                        + " "
                        + WORDS[random.nextInt(WORDS.length)]
                        + "\",\"cents\":"
                        + random.nextInt(10_000)
                        + "}")
            .collect(Collectors.joining(",", "[", "]"));
    return HttpRequestRecord.builder()
        .id("r" + number)
        .timestamp(Instant.ofEpochMilli(1_767_323_045_000L + number))
        .group("v1.orders")
        .method("POST")
        .uri("/v1/orders?page=" + random.nextInt(9))
        .headers(
            Headers.of(
                "Host",
                "shop.test",
                "User-Agent",
                "Mozilla/5.0 (X11; Linux x86_64)",
                "Content-Type",
                "application/json",
                "Cookie",
                "session=" + session,
                "X-CSRF-Token",
                session.substring(0, 18)))
        .payload(Payload.of("{\"email\":\"user" + user + "@shop.test\",\"items\":" + items + "}"))
        .response(
            RecordedResponse.of(
                201,
                Headers.of("Content-Type", "application/json", "Location", "/v1/orders/" + number),
                Payload.of(
                    "{\"id\":"
                        + number
                        + ",\"trace\":\""
                        + new UUID(random.nextLong(), random.nextLong())
                        + "\",\"items\":"
                        + items
                        + "}")))
        .build();
  }
}
