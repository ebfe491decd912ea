package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagingIT {
  private static final Path ROOT = Prerequisites.projectRoot();
  @TempDir Path directory;

  private static List<String> matches(String regex, Path file) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  static List<String> published() throws IOException {
    List<String> modules = new ArrayList<>();
    for (String module : matches("<module>(.*)</module>", ROOT.resolve("pom.xml"))) {
      if (!Files.readString(ROOT.resolve(module).resolve("pom.xml"))
          .matches("(?s).*(<unpublished>true|<packaging>pom).*")) {
        modules.add(module);
      }
    }
    return modules;
  }

  private static String artifactOf(String module) {
    return Path.of(module).getFileName().toString();
  }

  @Test
  void theBomListsEveryLibrary() throws IOException {
    assertThat(
            matches("<artifactId>(hrrs-(?!bom).*)</artifactId>", ROOT.resolve("hrrs-bom/pom.xml")))
        .containsExactlyInAnyOrderElementsOf(
            published().stream().map(PackagingIT::artifactOf).toList());
  }

  @Test
  void everyLibraryIsAModuleWithSourcesAndJavadoc() throws IOException {
    String version = matches("<version>(.*)</version>", ROOT.resolve("pom.xml")).get(0);
    List<Path> jars = new ArrayList<>();
    for (String module : published()) {
      String stem = module + "/target/" + artifactOf(module) + "-" + version;
      if (Boolean.getBoolean("release.build")) {
        assertThat(ROOT.resolve(stem + "-sources.jar")).isNotEmptyFile();
        assertThat(ROOT.resolve(stem + "-javadoc.jar")).isNotEmptyFile();
      }
      jars.add(ROOT.resolve(stem + ".jar"));
    }
    assertThat(ModuleFinder.of(jars.toArray(Path[]::new)).findAll())
        .hasSameSizeAs(jars)
        .allSatisfy(
            module ->
                assertThat(module.descriptor().packages())
                    .anyMatch(
                        name -> name.startsWith(module.descriptor().name().replace(".javax", ""))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hrrs", "hrrs-replayer", "hrrs-distiller"})
  void anExecutableJarNamesTheLicencesOfWhatItBundles(String name) throws IOException {
    try (JarFile jar = new JarFile(Program.packagedJar(name).toFile())) {
      assertThat(
              new String(
                  jar.getInputStream(jar.getEntry("META-INF/THIRD-PARTY.txt")).readAllBytes(),
                  UTF_8))
          .contains("picocli", "kafka-clients", "Apache", "MIT");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--help",
        "distill -i in.csv -o out.jsonl --redact pii",
        "inspect -i in.csv",
        "replay -i in.csv --target 127.0.0.1:1 --dry-run"
      })
  void neitherGraalNorKafkaIsLoadedUnused(String arguments) throws Exception {
    Traffic.write(Records.write(directory.resolve("in.csv")), Traffic.records(0, 3));
    Object[] command =
        Stream.concat(
                Stream.of("-Xlog:class+load:file=classes.log", "-jar", Program.packagedJar("hrrs")),
                Stream.of(arguments.split(" ", -1)))
            .toArray();
    assertThat(Program.java(directory, command).await().code()).isZero();
    assertThat(Files.readAllLines(directory.resolve("classes.log")))
        .anyMatch(line -> line.contains(" dev.hrrs.cli.Hrrs "))
        .filteredOn(
            line -> line.matches(".* (org\\.graalvm|com\\.oracle|org\\.apache\\.kafka)\\..*"))
        .isEmpty();
  }

  @Test
  void noJarReportsUsageAndTheReplayerStaysLean() throws IOException {
    for (String name : List.of("hrrs", "hrrs-replayer")) {
      try (JarFile jar = new JarFile(Program.packagedJar(name).toFile())) {
        List<String> entries = jar.stream().map(JarEntry::getName).toList();
        assertThat(entries)
            .noneMatch(entry -> entry.matches("(com/bugsnag|com/librato|org/apache/log4j)/.*"));
        for (String heavy :
            List.of("io/moquette/", "org/postgresql/", "org/mariadb/", "software/amazon/")) {
          assertThat(entries.stream().anyMatch(entry -> entry.startsWith(heavy)))
              .as(heavy + " in " + name)
              .isEqualTo(name.equals("hrrs"));
        }
      }
    }
  }
}
