package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class FuzzInputsTest {
  @ParameterizedTest
  @EnumSource(FuzzTarget.class)
  void everySeedReachesItsParser(FuzzTarget target) throws Exception {
    for (byte[] seed : target.seeds()) {
      assertThat(target.check(seed)).as(new String(seed, ISO_8859_1)).isPositive();
    }
  }

  static Stream<Path> findings() throws IOException {
    try (Stream<Path> files =
        Files.walk(
            Prerequisites.projectRoot()
                .resolve("testing/hrrs-system-tests/src/test/resources/fuzz"))) {
      return files.filter(Files::isRegularFile).toList().stream();
    }
  }

  @ParameterizedTest
  @MethodSource("findings")
  void whatTheFuzzerFoundStaysFixed(Path input) {
    FuzzTarget target = FuzzTarget.valueOf(input.getParent().getFileName().toString());
    assertThatCode(() -> target.check(Files.readAllBytes(input))).doesNotThrowAnyException();
  }
}
