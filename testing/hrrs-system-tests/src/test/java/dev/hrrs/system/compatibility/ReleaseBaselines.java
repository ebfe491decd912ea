package dev.hrrs.system.compatibility;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The {@code release-*} folders: a file for the flags, the settings, and each artifact's API. */
final class ReleaseBaselines {
  private static final String FLAGS = "flags";
  private static final String SETTINGS = "settings";
  private static final String SUFFIX = ".txt";
  private static final String RELEASE_NAME = "release-[\\w.-]+";

  private final MavenProject project;
  private final ArtifactReader artifacts;
  private final Path directory;

  ReleaseBaselines(MavenProject project, Path directory) {
    this.project = project;
    this.artifacts = new ArtifactReader(project);
    this.directory = directory;
  }

  /** Every release's files, such as {@code release-1/flags.txt}. */
  List<Path> files() throws IOException {
    try (Stream<Path> files = Files.walk(directory, 2)) {
      return files
          .map(directory::relativize)
          .filter(file -> file.getName(0).toString().matches(RELEASE_NAME))
          .filter(file -> file.toString().endsWith(SUFFIX))
          .sorted()
          .toList();
    }
  }

  /** What the build breaks of one of these files. */
  List<String> breaks(Path file) throws IOException {
    String subject = file.getFileName().toString().replace(SUFFIX, "");
    List<Declaration> current =
        switch (subject) {
          case FLAGS -> flags();
          case SETTINGS -> settings();
          default -> artifacts.offeredBy(subject);
        };
    return CompatibilityRules.breaks(
        BaselineFormat.parse(Files.readString(directory.resolve(file))), current);
  }

  /** Stores the build as a new release. */
  void write(String release) throws IOException {
    if (!release.matches(RELEASE_NAME)) {
      throw new IllegalArgumentException("'" + release + "' is not a name such as release-2");
    }
    Path folder = directory.resolve(release);
    if (Files.exists(folder)) {
      throw new IllegalArgumentException(folder + " exists; writing it again would hide any break");
    }
    Map<String, List<Declaration>> subjects =
        new TreeMap<>(Map.of(FLAGS, flags(), SETTINGS, settings()));
    for (String artifact : project.publishedArtifacts()) {
      subjects.put(artifact, artifacts.promisedBy(artifact));
    }
    Files.createDirectory(folder);
    for (Map.Entry<String, List<Declaration>> subject : subjects.entrySet()) {
      Files.writeString(
          folder.resolve(subject.getKey() + SUFFIX), BaselineFormat.format(subject.getValue()));
    }
  }

  private List<Declaration> flags() throws IOException {
    List<Declaration> declarations = new ArrayList<>();
    for (String jar : List.of("hrrs.jar", "hrrs-distiller.jar", "hrrs-replayer.jar")) {
      declarations.addAll(ExecutableJarReader.read(project.jar("hrrs-cli").resolveSibling(jar)));
    }
    return declarations;
  }

  private List<Declaration> settings() throws IOException {
    return SettingsReader.read(project.jar("hrrs-spring-boot-starter"));
  }
}
