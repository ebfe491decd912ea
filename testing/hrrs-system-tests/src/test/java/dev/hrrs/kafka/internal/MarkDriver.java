package dev.hrrs.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.Map;

/** Lets a fuzzer at the marks of recordings. */
public final class MarkDriver {
  private MarkDriver() {}

  public static byte[] seed() {
    return new RecordingMark("a", true, "b", Instant.EPOCH, "c", Map.of(0, 1L)).toJson();
  }

  public static void read(byte[] json) throws IOException {
    RecordingMark mark = RecordingMark.parse(json);
    assertThat(RecordingMark.parse(mark.toJson())).isEqualTo(mark);
  }
}
