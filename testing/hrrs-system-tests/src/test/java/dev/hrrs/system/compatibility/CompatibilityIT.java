package dev.hrrs.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks the packaged jars against every release. {@code -DwriteBaseline=release-2} adds one. */
class CompatibilityIT {
  private static MavenProject project;
  private static ReleaseBaselines baselines;
  @TempDir Path directory;

  @BeforeAll
  static void findBaselines() throws IOException {
    project = new MavenProject(Prerequisites.projectRoot());
    baselines =
        new ReleaseBaselines(
            project, project.directory("hrrs-system-tests").resolve("src/test/resources"));
    String release = System.getProperty("writeBaseline");
    if (release != null) {
      baselines.write(release);
    }
  }

  static List<Path> baselineFiles() throws IOException {
    return baselines.files();
  }

  @ParameterizedTest
  @MethodSource("baselineFiles")
  void whatWasReleasedStillWorks(Path file) throws IOException {
    List<String> breaks = baselines.breaks(file);
    assertThat(breaks)
        .withFailMessage(
            "This build breaks %s:%n  %s%nKeep the old form beside the new one. A type may move"
                + " only to a module that its artifact depends on in compile scope.",
            file, String.join("\n  ", breaks))
        .isEmpty();
  }

  @Test
  void releaseOneHasItsFlagsSettingsAndFifteenArtifacts() throws IOException {
    assertThat(baselineFiles())
        .filteredOn(file -> file.startsWith("release-1"))
        .contains(Path.of("release-1/flags.txt"), Path.of("release-1/settings.txt"))
        .hasSize(17);
  }

  @Test
  void aBaselineIsNeverOverwrittenOrMisnamed() throws IOException {
    ReleaseBaselines fresh = new ReleaseBaselines(project, directory);
    Files.createDirectory(directory.resolve("release-2"));
    assertThatThrownBy(() -> fresh.write("release-2")).hasMessageContaining("exists");
    assertThatThrownBy(() -> fresh.write("2")).hasMessageContaining("such as release-2");
  }

  @ParameterizedTest
  @CsvSource({
    "settings,filter settings,old-name",
    "settings,rules,old-name",
    "settings,Spring properties,hrrs.old-name",
    "settings,Spring configuration metadata,hrrs.old-name",
    "flags,command hrrs.jar replay,option --old-name",
    "flags,command hrrs-distiller.jar,option --target",
    "hrrs-api,type dev.hrrs.api.Headers,method oldName()"
  })
  void whatTheBuildLacksIsNamed(String subject, String owner, String member) throws IOException {
    assertThat(breaksOf(subject, owner + "\n  " + member))
        .contains(owner + ": " + member + " is gone");
  }

  @Test
  void anotherMainClassIsABreak() throws IOException {
    assertThat(breaksOf("flags", "jar hrrs.jar | main class old.Main"))
        .containsExactly(
            "jar hrrs.jar lost 'main class old.Main', gained 'main class dev.hrrs.cli.Hrrs'");
  }

  @Test
  void anEmptyBaselineIsRefused() {
    assertThatThrownBy(() -> breaksOf("flags", "\n")).hasMessageContaining("empty");
  }

  private List<String> breaksOf(String subject, String baseline) throws IOException {
    Path file = Files.writeString(directory.resolve(subject + ".txt"), baseline);
    return new ReleaseBaselines(project, directory).breaks(file);
  }
}
