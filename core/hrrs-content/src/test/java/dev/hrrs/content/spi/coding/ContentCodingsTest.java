package dev.hrrs.content.spi.coding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentCodingsTest {
  private static Headers coded(String coding) {
    return Headers.of("Content-Encoding", coding);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate", "br", "zstd", "gzip, br"})
  void whatIsEncodedIsDecodedAndALimitHolds(String coding) throws OpaqueBodyException {
    for (int size : new int[] {0, 1, 65_536, 65_537, 200_000}) {
      byte[] plain = new byte[size];
      new Random(size).nextBytes(plain);
      assertThat(
              ContentCodings.decode(
                  coded(coding), ContentCodings.encode(coded(coding), plain), 1 << 20))
          .isEqualTo(plain);
    }
    Payload large = ContentCodings.encode(coded(coding), new byte[100_000]);
    assertThatThrownBy(() -> ContentCodings.decode(coded(coding), large, 50_000))
        .hasMessage(OpaqueBodyException.TOO_LARGE);
  }

  /** These are what the commands brotli and zstd make of the text. */
  @ParameterizedTest
  @CsvSource({
    "br,1f310040a441cad0e8c0061c38041144f2309183384e3f7f2767ea75b6025f01",
    "zstd,28b52ffd0458e500009074686520746f6b656e206973202c20616e640310047f806c0d8a2f529841da"
  })
  void theReferenceEncodersAreRead(String coding, String hex) throws OpaqueBodyException {
    assertThat(ContentCodings.decode(coded(coding), Payload.of(HexFormat.of().parseHex(hex)), 1000))
        .asString(UTF_8)
        .isEqualTo("the token is the token, and the token is the token");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate", "br", "zstd"})
  void bytesAfterTheEndAndACutAreMalformedButTheStartIsRead(String coding) {
    byte[] plain = new byte[400_000];
    new Random(1).nextBytes(plain);
    byte[] whole = ContentCodings.encode(coded(coding), plain).bytes();
    byte[] longer = Arrays.copyOf(whole, whole.length + 9);
    Arrays.fill(longer, whole.length, longer.length, (byte) 'x');
    Payload cut = Payload.of(Arrays.copyOf(whole, 300_000));
    for (Payload damaged : List.of(Payload.of(longer), cut)) {
      assertThatThrownBy(() -> ContentCodings.decode(coded(coding), damaged, 1 << 20))
          .hasMessage(OpaqueBodyException.MALFORMED);
    }
    assertThat(ContentCodings.decodeStart(coded(coding), cut, 1000))
        .isEqualTo(Arrays.copyOf(plain, 1000));
  }
}
