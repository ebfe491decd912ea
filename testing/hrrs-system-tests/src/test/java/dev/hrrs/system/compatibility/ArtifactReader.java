package dev.hrrs.system.compatibility;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads what a user gets by depending on one published artifact: a module name and types. */
final class ArtifactReader {
  private final MavenProject project;

  ArtifactReader(MavenProject project) {
    this.project = project;
  }

  /** For a baseline: the types in the artifact's own jar. */
  List<Declaration> promisedBy(String artifact) throws IOException {
    List<Declaration> declarations = new ArrayList<>(List.of(describe(artifact)));
    try (ApiReader reader = apiReader(artifact)) {
      declarations.addAll(reader.promisedBy(jar(artifact)));
    }
    return declarations;
  }

  /** For comparing: also the types of the modules it depends on, where its own may have moved. */
  List<Declaration> offeredBy(String artifact) throws IOException {
    if (!project.publishedArtifacts().contains(artifact)) {
      return List.of();
    }
    List<Declaration> declarations = new ArrayList<>(List.of(describe(artifact)));
    try (ApiReader reader = apiReader(artifact)) {
      for (String module : project.reachableFrom(artifact)) {
        declarations.addAll(reader.offeredBy(jar(module)));
      }
    }
    return declarations;
  }

  private Declaration describe(String artifact) throws IOException {
    String name = ModuleFinder.of(jar(artifact)).findAll().iterator().next().descriptor().name();
    return Declaration.of("artifact " + artifact, "module name " + name);
  }

  private ApiReader apiReader(String artifact) throws IOException {
    List<Path> classPath = new ArrayList<>();
    for (String module : project.reachableFrom(artifact)) {
      classPath.add(jar(module));
    }
    // Our own modules are left out, so that only the artifact's dependencies can supply them.
    Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .map(Path::of)
        .filter(Files::isRegularFile)
        .filter(jar -> !jar.getFileName().toString().startsWith("hrrs"))
        .forEach(classPath::add);
    return new ApiReader(classPath);
  }

  private Path jar(String artifact) throws IOException {
    Path jar = project.jar(artifact);
    if (!Files.exists(jar)) {
      throw new NoSuchFileException(
          jar.toString(), null, "not built yet; hrrs-system-tests must depend on " + artifact);
    }
    return jar;
  }
}
