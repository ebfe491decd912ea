package dev.hrrs.telegram.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Payload;
import dev.hrrs.streams.spi.TelegramLayout;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TelegramsTest {
  /** Each telegram's fields, and each misfit's offset and cause. */
  private static List<Object> scan(String layout, boolean resync, byte[] bytes, int step) {
    List<Object> found = new ArrayList<>();
    TelegramLayout.Scanner scanner =
        new Telegrams()
            .parse(layout, resync, 64)
            .newScanner(
                new TelegramLayout.Listener() {
                  @Override
                  public void onTelegram(byte[] all, int from, int to, Map<String, Object> fields) {
                    found.add(new LinkedHashMap<>(fields));
                  }

                  @Override
                  public void onMisfit(long offset, String detail) {
                    found.add(offset + ": " + detail);
                  }
                });
    for (int at = 0; at < bytes.length; at += step) {
      scanner.feed(bytes, at, Math.min(bytes.length, at + step));
    }
    scanner.end();
    return found;
  }

  /** The same wherever the packets end. */
  private static List<Object> scan(String layout, boolean resync, String octets) {
    byte[] bytes = octets.getBytes(ISO_8859_1);
    List<Object> whole = scan(layout, resync, bytes, bytes.length);
    for (int step = 1; step < bytes.length; step++) {
      assertThat(scan(layout, resync, bytes, step)).isEqualTo(whole);
    }
    return whole;
  }

  private static Payload bytes(String octets) {
    return Payload.of(octets.getBytes(ISO_8859_1));
  }

  static Stream<Arguments> telegrams() {
    return Stream.of(
        Arguments.of(
            "be2#a,le2#b,be1s#c,le3s#d,be1u#e",
            "\1\2\1\2\377\0\0\200\377",
            Map.of("a", 258L, "b", 513L, "c", -1L, "d", -8_388_608L, "e", 255L)),
        Arguments.of(
            "be8#a,be8s#b",
            "\377".repeat(16),
            Map.of("a", new BigDecimal("18446744073709551615"), "b", -1L)),
        Arguments.of(
            "h2#a",
            "\1\0",
            Map.of(
                "a",
                (long)
                    ByteBuffer.wrap(new byte[] {1, 0}).order(ByteOrder.nativeOrder()).getShort())),
        Arguments.of(
            "stx2#s,nsep#t,sep3#e",
            "\1\2a,\303\251\r\n!",
            Map.of("s", "\1\2", "t", "a,\u00e9", "e", "\r\n!")),
        Arguments.of("nsep#t,sep1", "\351\n", Map.of("t", bytes("\351"))),
        Arguments.of(
            "ustr#a,sep1,istr#b,sep1,ustr#c,sep1",
            "  007, -12;12345678901234567890\n",
            Map.of("a", 7L, "b", -12L, "c", new BigDecimal("12345678901234567890"))),
        Arguments.of(
            "fixp#a,sep1,fixp#b,sep1,fixp#c,sep1,fixp#d,sep1",
            "-0.50,16#-1f.8,10#.5,+16\n",
            Map.of(
                "a",
                new BigDecimal("-0.50"),
                "b",
                new BigDecimal("-31.5"),
                "c",
                new BigDecimal("0.5"),
                "d",
                16L)),
        Arguments.of("str#a,str#b", "\"x\\\"y\\\\\"\"\"", Map.of("a", "x\"y\\", "b", "")),
        Arguments.of("hdlc#f", "~~a}^}]b~", Map.of("f", bytes("a~}b"))),
        Arguments.of(
            "be1#n,blob{n}#d,be1@{n}#v,be1#v,be1@1#one",
            "\2ab\1\2\3\4",
            Map.of("n", 2L, "d", bytes("ab"), "v", List.of(1L, 2L, 3L), "one", List.of(4L))),
        Arguments.of(
            "be1#n,blob{n}#d,be1@{n}#v,vain#mark",
            "\0",
            Map.of("n", 0L, "d", Payload.EMPTY, "v", List.of(), "mark", "")),
        Arguments.of(
            "be1#k,IF({k}==1)be1#a;ELSIF({k}==2)be1#b,IF({b})be1#c;ELSE err;;ELSE err;sep1#e",
            "\2\1\7.",
            Map.of("k", 2L, "b", 1L, "c", 7L, "e", ".")),
        Arguments.of(
            " ,blob2 #m ,,\r\n IF ( {m} == 0x4142 ) vain ; , ELSE err ; be1#x ;",
            "AB\1",
            Map.of("m", bytes("AB"), "x", 1L)));
  }

  @ParameterizedTest
  @MethodSource("telegrams")
  void eachTypeIsReadHoweverTheStreamIsCut(
      String layout, String octets, Map<String, Object> fields) {
    assertThat(scan(layout, false, octets + octets)).containsExactly(fields, fields);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1+2*3==7",
        "(1|2==2)==1",
        "1<<2+1==8",
        "-7/2==-3 AND -7%2==-1",
        "0 && 1/0 OR 1",
        "(6&3^1|8)==11",
        "~0==-1",
        "!0",
        "1<2==1",
        "(0?1:0?2:3)==3",
        "{v}>0x7fffffffffffffff",
        "10-3-2==5",
        "{v}>>60==15",
        "1!=2&&2>=2&&2<=2"
      })
  void conditionsFollowC(String condition) {
    assertThat(scan("be8#v,IF(" + condition + ")vain#yes;ELSE err", false, "\377".repeat(8)))
        .singleElement()
        .asString()
        .contains("yes=");
  }

  @Test
  void aMisfitEndsTheStreamUnlessTheNextIsLookedFor() {
    String octets = "\2a\rxx\2b\2c\r\2d";
    assertThat(scan("stx1,nsep#t,sep1", false, octets))
        .containsExactly(
            Map.of("t", "a"),
            "3: stx at byte 3: it needs STX or SOH, and has a letter; what follows is not read"
                + " without --resync");
    assertThat(scan("stx1,nsep#t,sep1", true, octets))
        .containsExactly(
            Map.of("t", "a"),
            "3: stx at byte 3: it needs STX or SOH, and has a letter",
            Map.of("t", "c"),
            "10: sep at byte 12: the bytes end before the telegram does");
  }

  @Test
  void whatIsTooLargeIsRefusedAtOnce() {
    assertThat(scan("be4#n,blob{n}", false, "\177\0\0\0"))
        .singleElement()
        .asString()
        .contains("not from 0 to 1024");
    assertThat(scan("be4#n,vain@{n}#v", false, "\177\0\0\0"))
        .singleElement()
        .asString()
        .contains("its count");
    assertThat(scan("nsep#t,sep1", false, "a".repeat(63) + "\n" + "a".repeat(64) + "\n"))
        .hasSize(2)
        .last()
        .asString()
        .startsWith("64: ")
        .contains("longer than 64 bytes");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "be9|length from 1 to 8, at character 1",
        "be1,blob1025|length from 1 to 1024, at character 5",
        "be1,foo|not one of the types",
        "ustr|cannot be last",
        "be1#a,IF({a})fixp;vain|cannot be last",
        "ustr,vain,istr,sep1|neighbours",
        "ustr#a,IF({a})sep1;istr,sep1|neighbours",
        "blob{n}|no earlier value",
        "be1#a,ELSE be1|follows no IF",
        "be1#a;be1|ends no IF",
        "be1#a,IF({a}==)be1|number or a {tag}",
        "be1 be1|is missing",
        "nsep4|takes no length",
        "vain|reads no bytes",
        "be1#|tag is missing"
      })
  void aFaultInALayoutIsNamedWithItsPlace(String layout, String cause) {
    assertThatThrownBy(() -> new Telegrams().parse(layout, false, 64))
        .hasMessageContaining(cause)
        .hasMessageContaining(", at ");
  }

  @Test
  void aNumberIsSentAsItsLayoutHasIt() {
    TelegramLayout layout = new Telegrams().parse("be2#a,le2s#b,ustr#c,sep1", false, 64);
    assertThat(layout.encodeInteger("a", new BigDecimal(258))).containsExactly(1, 2);
    assertThat(layout.encodeInteger("b", new BigDecimal(-2))).containsExactly(-2, -1);
    assertThat(layout.encodeInteger("c", BigDecimal.ONE)).isNull();
    assertThatThrownBy(() -> layout.encodeInteger("b", new BigDecimal(32_768)))
        .hasMessageContaining("does not fit in le2s");
  }

  @Property(tries = 2000, seed = "1")
  void anyBytesGiveTheSameWhereverTheyAreCut(
      @ForAll @Size(min = 1, max = 150) List<@IntRange(max = 15) Integer> picks,
      @ForAll @IntRange(min = 1, max = 9) int step) {
    byte[] bytes =
        picks.stream()
            .map(pick -> "106\0\1\2\3#.-\"\\~} \n".substring(pick, pick + 1))
            .collect(Collectors.joining())
            .getBytes(ISO_8859_1);
    String layout =
        "be1#k,IF({k}<2)fixp#f,sep1;ELSIF({k}==2)str@{k}#s;ELSIF({k}==3)hdlc#h;ELSE nsep#t,sep1;";
    assertThat(scan(layout, true, bytes, step))
        .isNotEmpty()
        .isEqualTo(scan(layout, true, bytes, bytes.length));
  }
}
