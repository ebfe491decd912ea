package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.streams.spi.TelegramLayout;
import dev.hrrs.testing.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads any bytes by any layout, whole and in pieces, which must give the same. */
final class TelegramFuzzing {
  private TelegramFuzzing() {}

  static List<byte[]> seeds() {
    return Stream.of(
            "stx1#s,nsep#t,sep1\0\2abc\r\2d\n",
            "fixp#a,sep1,ustr#b,str#c,istr#d,hdlc#e\0" + "16#-a.8,12\"x\\\"\"-3~}^~",
            "be1#k,IF({k}*2>>1==1 AND !({k}%2?0:1))blob{k}@{k}#b;ELSIF({k}&0x2)le8s#n;ELSE"
                + " err;h2,vain#v\0\1abc")
        .map(seed -> seed.getBytes(ISO_8859_1))
        .toList();
  }

  static List<HttpRequestRecord> read(byte[] input) {
    String text = new String(input, ISO_8859_1);
    int end = Math.max(0, text.indexOf(0));
    TelegramLayout layout;
    try {
      layout =
          requireNonNull(
              TelegramLayout.of(
                  Map.of(
                      "telegram",
                      text.substring(0, end),
                      "resync",
                      "true",
                      "max-telegram-size",
                      "100")));
    } catch (IllegalArgumentException refused) {
      assertThat(refused).hasMessageStartingWith("--telegram: ");
      return List.of();
    }
    List<Object> whole = scan(layout, input, end + 1, input.length);
    assertThat(scan(layout, input, end + 1, 3)).isEqualTo(whole);
    return whole.stream()
        .filter(HttpRequestRecord.class::isInstance)
        .map(HttpRequestRecord.class::cast)
        .toList();
  }

  private static List<Object> scan(TelegramLayout layout, byte[] input, int start, int step) {
    List<Object> found = new ArrayList<>();
    TelegramLayout.Scanner scanner =
        layout.newScanner(
            new TelegramLayout.Listener() {
              @Override
              public void onTelegram(byte[] bytes, int from, int to, Map<String, Object> fields) {
                found.add(
                    Traffic.record(1).toBuilder()
                        .payload(Payload.of(Arrays.copyOfRange(bytes, from, to)))
                        .fields(fields)
                        .build());
              }

              @Override
              public void onMisfit(long offset, String detail) {
                found.add(offset);
              }
            });
    for (int at = start; at < input.length; at += step) {
      scanner.feed(input, at, Math.min(input.length, at + step));
    }
    scanner.end();
    return found;
  }
}
