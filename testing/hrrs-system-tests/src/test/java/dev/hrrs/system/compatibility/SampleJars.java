package dev.hrrs.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Builds jars from a few lines of source, to show the guard a release and a change to it. */
final class SampleJars {
  private static final Pattern TYPE_NAME =
      Pattern.compile("(?:class|interface|enum|record) (\\w+)");

  private SampleJars() {}

  /** Files are separated by {@code ~}, and are in the package {@code p} unless they name one. */
  static Path compile(Path directory, String sources) throws IOException {
    Path classes = Files.createDirectories(directory.resolve("classes"));
    List<Path> paths = new ArrayList<>();
    for (String source : sources.split("\\s*~\\s*", -1)) {
      Matcher name = TYPE_NAME.matcher(source);
      assertThat(name.find()).as(source).isTrue();
      paths.add(
          Files.writeString(
              directory.resolve(name.group(1) + ".java"),
              source.startsWith("package")
                  ? source
                  : "package p; import java.io.*; import java.util.*; " + source));
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    StringWriter errors = new StringWriter();
    List<String> options =
        List.of("-proc:none", "-cp", classes.toString(), "-d", classes.toString());
    try (StandardJavaFileManager files = compiler.getStandardFileManager(null, null, null)) {
      boolean compiled =
          compiler
              .getTask(errors, files, null, options, null, files.getJavaFileObjectsFromPaths(paths))
              .call();
      assertThat(compiled).as(errors.toString()).isTrue();
    }
    return classes;
  }

  /** Packs the classes whose file names match. */
  static Path pack(Path classes, String fileRegex, String moduleName, Path jar) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Automatic-Module-Name", moduleName);
    Files.createDirectories(jar.getParent());
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
        Stream<Path> files = Files.walk(classes)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (file.getFileName().toString().matches(fileRegex)) {
          out.putNextEntry(new JarEntry(classes.relativize(file).toString().replace('\\', '/')));
          Files.copy(file, out);
        }
      }
    }
    return jar;
  }
}
