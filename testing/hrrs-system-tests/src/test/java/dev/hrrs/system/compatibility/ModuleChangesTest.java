package dev.hrrs.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Releases the classes Tool and Part in the artifact "tool", and then moves Part to "base". */
class ModuleChangesTest {
  private static final String PART_IS_GONE = "type p.Part is gone";
  @TempDir Path root;
  private Path classes;
  private List<Declaration> released;

  @BeforeEach
  void releaseAndMoveAClass() throws IOException {
    classes =
        SampleJars.compile(root, "public interface Tool { Part part(); } ~ public class Part {}");
    writeRoot("");
    pom("bom", "hrrs-bom", managed(dependency("tool", "")));
    pom("tool", "tool", "");
    pom("core", "core", "<modules><module>first</module><module>second</module></modules>");
    pom("core/first", "middle", dependencies(dependency("base", "")));
    pom("core/second", "base", "");
    pack("tool", ".*", "p.tool");
    released = reader().promisedBy("tool");
    pack("tool", "Tool.class", "p.tool");
    pack("middle", "", "p.middle");
    pack("base", "Part.class", "p.base");
  }

  @ParameterizedTest
  @ValueSource(strings = {"base", "middle"})
  void aClassMayMoveToADirectOrTransitiveDependency(String artifact) throws IOException {
    pom("tool", "tool", dependencies(dependency(artifact, "")));
    assertThat(breaks()).isEmpty();
  }

  @Test
  void aClassMayNotMoveToAnUnrelatedModule() throws IOException {
    assertThat(breaks())
        .containsExactly(
            PART_IS_GONE,
            "type p.Tool: method part() lost 'returns p.Part', gained 'returns unreachable"
                + " p.Part'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<scope>runtime</scope>",
        "<scope>provided</scope>",
        "<scope>test</scope>",
        "<optional>true</optional>",
        "<exclusions><exclusion><artifactId>base</artifactId></exclusion></exclusions>",
        "<exclusions><exclusion><artifactId>*</artifactId></exclusion></exclusions>"
      })
  void aDependencyThatUsersCannotCompileAgainstDoesNotCount(String limit) throws IOException {
    pom("tool", "tool", dependencies(dependency("middle", limit)));
    assertThat(breaks()).contains(PART_IS_GONE);
  }

  @Test
  void aScopeThatTheParentManagesCounts() throws IOException {
    writeRoot(managed(dependency("base", "<scope>test</scope>")));
    pom(
        "tool",
        "tool",
        "<parent><artifactId>root</artifactId></parent>" + dependencies(dependency("base", "")));
    assertThat(breaks()).contains(PART_IS_GONE);
  }

  @Test
  void anotherModuleNameIsABreak() throws IOException {
    pack("tool", ".*", "p.renamed");
    assertThat(breaks())
        .containsExactly("artifact tool lost 'module name p.tool', gained 'module name p.renamed'");
  }

  @Test
  void anArtifactMustStayInTheBom() throws IOException {
    pom("bom", "hrrs-bom", "");
    assertThat(breaks()).contains("artifact tool is gone");
  }

  @Test
  void aJarThatIsNotBuiltIsAnError() throws IOException {
    Files.delete(new MavenProject(root).jar("tool"));
    assertThatThrownBy(this::breaks).hasMessageContaining("tool-1.jar: not built yet");
  }

  private List<String> breaks() throws IOException {
    return CompatibilityRules.breaks(released, reader().offeredBy("tool"));
  }

  private ArtifactReader reader() throws IOException {
    return new ArtifactReader(new MavenProject(root));
  }

  private void pack(String artifact, String fileRegex, String moduleName) throws IOException {
    SampleJars.pack(classes, fileRegex, moduleName, new MavenProject(root).jar(artifact));
  }

  private void writeRoot(String content) throws IOException {
    String modules = "<module>bom</module><module>tool</module><module>core</module>";
    pom("", "root", "<version>1</version><modules>" + modules + "</modules>" + content);
  }

  private void pom(String folder, String artifact, String content) throws IOException {
    Files.writeString(
        Files.createDirectories(root.resolve(folder)).resolve("pom.xml"),
        "<project><artifactId>" + artifact + "</artifactId>" + content + "</project>");
  }

  private static String managed(String dependency) {
    return "<dependencyManagement>" + dependencies(dependency) + "</dependencyManagement>";
  }

  private static String dependencies(String dependency) {
    return "<dependencies>" + dependency + "</dependencies>";
  }

  private static String dependency(String artifact, String content) {
    return "<dependency><artifactId>" + artifact + "</artifactId>" + content + "</dependency>";
  }
}
