package dev.hrrs.system.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.testing.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Our libraries with the versions that a line of Spring Boot manages. */
enum BootLine {
  BOOT_3("boot3", "spring-boot3.version"),
  BOOT_4("boot4", "spring-boot.version");

  private final String directory;
  private final String versionProperty;

  BootLine(String directory, String versionProperty) {
    this.directory = directory;
    this.versionProperty = versionProperty;
  }

  List<Path> jars() throws IOException {
    Path root = Prerequisites.projectRoot();
    String jars =
        Files.readString(
            root.resolve(
                "testing/hrrs-system-tests/boot-lines/" + directory + "/target/class-path.txt"));
    Matcher version =
        Pattern.compile("<" + versionProperty + ">(.*)</")
            .matcher(Files.readString(root.resolve("pom.xml")));
    assertThat(version.find()).isTrue();
    assertThat(jars)
        .as("boot-lines must name the version of the root pom")
        .contains("spring-boot-" + version.group(1) + ".jar");
    return Stream.of(jars.strip().split(File.pathSeparator, -1)).map(Path::of).toList();
  }

  /** With the tests' own classes, and without the jars whose names match. */
  String classPathWithout(String names) throws IOException {
    return Stream.concat(
            Stream.of(
                Prerequisites.projectRoot()
                    .resolve("testing/hrrs-system-tests/target/test-classes")),
            jars().stream().filter(jar -> !jar.getFileName().toString().matches(names)))
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  String classPath() throws IOException {
    return classPathWithout("");
  }
}
