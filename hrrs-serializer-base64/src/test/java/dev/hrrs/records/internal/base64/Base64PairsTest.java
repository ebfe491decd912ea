package dev.hrrs.records.internal.base64;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Base64PairsTest {

  @ParameterizedTest
  @ValueSource(ints = {12, 18, 600_000})
  void itSpellsAsTheJdkDoes(int length) {
    byte[] source = new byte[length];
    new Random(length).nextBytes(source);
    byte[] text = new byte[length / 3 * 4];

    assertThat(Base64Pairs.encode(source, text)).isEqualTo(text.length);
    assertThat(text).isEqualTo(Base64.getEncoder().encode(source));
  }
}
