package dev.hrrs.diff.internal.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.diff.internal.parts.Part;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RandomValueTest {
  /** The pieces between a random value's signs meet by chance once in some thousand times. */
  @ParameterizedTest
  @CsvSource({"16,true", "32,true", "32,false", "64,true"})
  void aThirdRandomValueIsNoise(int bytes, boolean forUrls) {
    Random random = new Random(bytes);
    List<String> findings = new ArrayList<>();
    for (int round = 0; round < 100_000; round++) {
      List<String> values =
          Stream.generate(
                  () -> {
                    byte[] value = new byte[bytes];
                    random.nextBytes(value);
                    return (forUrls ? Base64.getUrlEncoder().withoutPadding() : Base64.getEncoder())
                        .encodeToString(value);
                  })
              .limit(3)
              .toList();
      if (!isNoise(values.get(0), values.get(1), values.get(2))) {
        findings.add(values.toString());
      }
    }
    // Where all three have one sign at one place, nothing tells it from a suffix that has changed.
    assertThat(findings).as("%d findings", findings.size()).hasSizeLessThanOrEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"N1O0MjUTtzORcFdLCi0v1T3TBNZwfaGaBI_yJGva0g0,true", "_yJGva0g,false"})
  void aSignThatTwoStartWithMayStandAnywhereInAThird(String third, boolean noise) {
    assertThat(
            isNoise(
                "e30:_xbVsbHbjh5vGNfiqBDVKqS7kwdTp4R5h3e1ZguABJc",
                "e30:_zGXzFsPM9wWGU-QpZFj9A-SwstFqqmVPIaGddEQ8oM",
                "e30:" + third))
        .isEqualTo(noise);
  }

  @ParameterizedTest
  @CsvSource({"%s-10,%s-99", "sk_%s,pk_%s", "%s_a,%s_ab"})
  void aChangeBesideOneIsNot(String old, String changed) {
    assertThat(
            isNoise(
                old.formatted("w4AoXenpldOgAk8TxC73"),
                old.formatted("AQvp2Txwxn0pS5KkxyMA"),
                changed.formatted("MSeLItdRBSB4Are8h6Yk")))
        .isFalse();
  }

  private static boolean isNoise(String first, String second, String candidate) {
    Part baseline = Part.leaf(Part.STRING, "", first);
    BaselineVariations variations = new BaselineVariations();
    variations.spans.put(
        baseline,
        NoisySpan.of(
            TokenDiff.between(baseline, Part.leaf(Part.STRING, "", second)), first, second));
    return TokenDiff.between(baseline, Part.leaf(Part.STRING, "", candidate)).stream()
        .allMatch(hunk -> variations.excuses(baseline, hunk, candidate));
  }
}
