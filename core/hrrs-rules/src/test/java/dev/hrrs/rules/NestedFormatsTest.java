package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.rules.spi.PseudonymShapes;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Canaries in every pair of formats and encodings: none survives, and every layer still parses. */
class NestedFormatsTest {
  private static final long SEED = Long.getLong("hrrs.seed", 15);
  private static final int ROUNDS = Integer.getInteger("hrrs.rounds", 4);
  private static final String SIGNS = " !#$%&'\"()*+,-./:;<=>?@[\\]^_`{|}~\u00e9\u20ac";
  private static final List<String> CODINGS = List.of("identity", "gzip", "deflate", "br", "zstd");

  static Stream<Arguments> pairs() {
    return Arrays.stream(TextFormat.values())
        .flatMap(
            outer -> Arrays.stream(TextFormat.values()).map(inner -> Arguments.of(outer, inner)));
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void aSecretGetsItsPseudonymByItsNameAndAsACopy(TextFormat outer, TextFormat inner)
      throws Exception {
    Random random = new Random(SEED * 31 + (outer.name() + inner.name()).hashCode());
    for (int round = 0; round < ROUNDS; round++) {
      String canary = canary(random);
      String coding = CODINGS.get(random.nextInt(CODINGS.size()));
      Rules rules = Samples.rules("redact credentials,pii");
      String named =
          inner.mediaType == null
              ? null
              : throughBoth(rules, outer, inner, "password", canary, coding);
      String pseudonym = Samples.pseudonym(rules, canary);

      assertThat(pseudonym).matches(PseudonymShapes::isPseudonym);
      assertThat(named).as("%s by its name", canary).isIn(pseudonym, null);
      assertThat(throughBoth(rules, outer, inner, "remark", canary, coding))
          .as("a copy of %s", canary)
          .isEqualTo(pseudonym);
    }
  }

  private static String canary(Random random) {
    StringBuilder canary = new StringBuilder("Can" + random.nextInt(100));
    for (int signs = random.nextInt(4); signs > 0; signs--) {
      canary
          .append(SIGNS.charAt(random.nextInt(SIGNS.length())))
          .append("ary", 0, random.nextInt(4));
    }
    return canary.append("Zq").append(random.nextInt(100)).append("x").toString();
  }

  /** The value that the formats' own parsers find in its place after redaction. */
  private static String throughBoth(
      Rules rules, TextFormat outer, TextFormat inner, String name, String value, String coding)
      throws Exception {
    String text = outer.writer.apply("note", inner.writer.apply(name, value));
    Headers headers =
        Samples.headers(
            "Content-Type: " + requireNonNullElse(outer.mediaType, "text/plain"),
            "Content-Encoding: " + coding);
    HttpRequestRecord redacted =
        rules.redact(
            Samples.get("/")
                .headers(headers)
                .payload(ContentCodings.encode(headers, text.getBytes(UTF_8)))
                .build());
    String result =
        new String(ContentCodings.decode(redacted.headers(), redacted.payload(), 1 << 20), UTF_8);
    try {
      String found = inner.reader.apply(name, outer.reader.apply("note", result));
      assertThat(found).matches(PseudonymShapes::isPseudonym);
      return found;
    } catch (Exception | AssertionError broken) {
      throw new AssertionError(
          "\nBEFORE " + text.replace("\n", "↵") + "\nAFTER  " + result.replace("\n", "↵"), broken);
    }
  }
}
