package dev.hrrs.diff.internal.parts;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class SimilarJsonReaderTest {
  private static final String FIRST =
      "{\"at\":1,\"rows\":[{\"id\":1,\"tags\":[7]},{\"id\":2,\"tags\":[]}],\"page\":{\"of\":[3]},\"note\":\"[7]\"}";

  private static @Nullable Part afterFirst(String text) {
    SimilarJsonReader reader = new SimilarJsonReader();
    reader.read(FIRST, 20, false);
    return reader.read(text, 20, false);
  }

  private static String describe(@Nullable Part part) {
    return part == null
        ? "not JSON"
        : part.type()
            + ' '
            + part.name()
            + '='
            + part.text()
            + Stream.concat(part.fields().stream(), part.items().stream())
                .map(SimilarJsonReaderTest::describe)
                .toList();
  }

  @Test
  void whatTwoAnswersShareIsReadOnce() {
    SimilarJsonReader reader = new SimilarJsonReader();
    Part first = requireNonNull(reader.read(FIRST, 20, false));
    Part second = requireNonNull(reader.read(FIRST.replace("\"at\":1", "\"at\":1000"), 20, false));

    assertThat(second.field("at")).isEqualTo("1000");
    assertThat(second.fields().get(1)).isSameAs(first.fields().get(1));
    assertThat(second.fields().get(2)).isSameAs(first.fields().get(2));
  }

  @Test
  void anyEditOfAnAnswerReadsAsItDoesAlone() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text = new StringBuilder(FIRST);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        int from = random.nextInt(FIRST.length());
        text.replace(
            at,
            at + random.nextInt(3),
            FIRST.substring(from, Math.min(FIRST.length(), from + random.nextInt(3))));
      }

      assertThat(describe(afterFirst(text.toString())))
          .as(text.toString())
          .isEqualTo(describe(JsonParts.read(text.toString(), 20, false)));
    }
  }

  @Test
  void anArrayThatHasBecomePartOfAStringIsText() {
    SimilarJsonReader reader = new SimilarJsonReader();
    reader.read("{\"a\": [1,2] }", 20, false);

    assertThat(requireNonNull(reader.read("{\"a\":\"[1,2]\"}", 20, false)).field("a"))
        .isEqualTo("[1,2]");
  }
}
