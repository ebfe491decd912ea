package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.interop.spi.GorJson;
import dev.hrrs.records.spi.Base64Line;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a message holds: one of our records, half of an exchange of GoReplay's, or nothing usable.
 */
record DecodedMessage(
    long offset,
    Instant time,
    @Nullable HttpRequestRecord record,
    @Nullable GorMessage half,
    @Nullable Skip skip) {
  static DecodedMessage of(ConsumerRecord<byte[], byte[]> message, ReadOptions options) {
    byte[] value = message.value();
    if (value == null || value.length == 0) {
      return skipped(message, Skip.DAMAGED, "the message is empty");
    }
    if (value.length > options.maxLineBytes()) {
      return skipped(
          message,
          Skip.TOO_LARGE,
          "it is over the limit of " + options.maxLineBytes() + " bytes (max-line-size)");
    }
    try {
      GorMessage half = isOneLine(value) && value[0] != '{' ? null : goReplay(message, options);
      if (half == null) {
        HttpRequestRecord record = Base64Line.decode(value, options.maxHeadBytes());
        return new DecodedMessage(message.offset(), record.timestamp(), record, null, null);
      }
      String excess = half.headExcess(options);
      return excess != null
          ? skipped(message, Skip.TOO_LARGE, excess)
          : new DecodedMessage(
              message.offset(), Instant.EPOCH.plusNanos(half.nanos()), null, half, null);
    } catch (IllegalArgumentException damaged) {
      return skipped(message, Skip.DAMAGED, Text.cause(damaged));
    }
  }

  /**
   * Whether a tab comes before any line end, as after our id and never in a message of GoReplay's.
   */
  private static boolean isOneLine(byte[] value) {
    int at = 0;
    while (at < value.length - 1 && value[at] != '\t' && value[at] != '\n') {
      at++;
    }
    return value[at] == '\t';
  }

  /** Null for a record of ours whose id merely starts with a brace. */
  private static @Nullable GorMessage goReplay(
      ConsumerRecord<byte[], byte[]> message, ReadOptions options) {
    byte[] value = message.value();
    String start =
        new String(value, 0, Math.min(value.length, 64), UTF_8).replace("\ufeff", "").strip();
    if (start.startsWith("{")) {
      return isOneLine(value) && Base64Line.recognizes(value)
          ? null
          : GorJson.parse(
              value,
              message.partition() + "-" + message.offset(),
              TimeUnit.MILLISECONDS.toNanos(Math.max(0, message.timestamp())));
    }
    if (!start.matches("(?s)[123] .*")) {
      throw new IllegalArgumentException(
          "it is neither a record of HRRS nor a message of GoReplay's");
    }
    return GorMessage.parse(
        value, 0, value.length, options.settings().containsKey(GorMessages.BINARY));
  }

  private static DecodedMessage skipped(
      ConsumerRecord<byte[], byte[]> message, String reason, String detail) {
    return new DecodedMessage(
        message.offset(),
        Instant.ofEpochMilli(message.timestamp()),
        null,
        null,
        new Skip(
            message.topic() + ", partition " + message.partition() + ", offset " + message.offset(),
            reason,
            detail));
  }
}
