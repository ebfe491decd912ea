package dev.hrrs.testing;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class PrerequisitesTest {
  @Test
  void aMissingProgramSkipsOnAUsersMachine() {
    assertThatThrownBy(() -> Prerequisites.program("absent-program", Map.of()))
        .isInstanceOf(TestAbortedException.class)
        .hasMessageContaining("absent-program is not installed");
  }

  @Test
  void aMissingProgramFailsInCi() {
    assertThatThrownBy(() -> Prerequisites.program("absent-program", Map.of("CI", "true")))
        .isInstanceOf(AssertionError.class);
  }
}
