package dev.hrrs.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Shows which changes to types the guard refuses, and which it allows. */
class ApiChangesTest {
  @TempDir Path directory;

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(
      resources = "/compatibility/breaking-api-changes.txt",
      delimiter = '|',
      quoteCharacter = '`')
  void aBreakIsNamed(String change, String before, String after, String message)
      throws IOException {
    assertThat(breaks(before, after)).as(change).contains(message);
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(
      resources = "/compatibility/compatible-api-changes.txt",
      delimiter = '|',
      quoteCharacter = '`')
  void aCompatibleChangePasses(String change, String before, String after) throws IOException {
    assertThat(breaks(before, after)).as(change).isEmpty();
  }

  private List<String> breaks(String before, String after) throws IOException {
    Path released = jar("before", before);
    Path current = jar("after", after);
    try (ApiReader releasedApi = new ApiReader(List.of(released));
        ApiReader currentApi = new ApiReader(List.of(current))) {
      String baseline = BaselineFormat.format(releasedApi.promisedBy(released));
      return CompatibilityRules.breaks(
          BaselineFormat.parse(baseline), currentApi.offeredBy(current));
    }
  }

  private Path jar(String name, String sources) throws IOException {
    Path classes = SampleJars.compile(directory.resolve(name), sources);
    return SampleJars.pack(classes, ".*", "p", directory.resolve(name + ".jar"));
  }
}
