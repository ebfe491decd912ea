package dev.hrrs.records.internal.read;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Finds the files of a path, a directory or a glob. Hidden files are passed over, as a shell does.
 */
public final class FileSet {
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");

  private FileSet() {}

  public static List<Path> expand(Path path) throws IOException {
    if (Files.isRegularFile(path)) {
      return List.of(path);
    }
    if (Files.isDirectory(path)) {
      return atLeastOne(
          walk(path, Integer.MAX_VALUE, file -> true), path + ": the directory holds no files");
    }
    new Location.Local(path).refuseAddress();
    Path base = path;
    int depth = 0;
    while (GLOB.matcher(base.toString()).find() && !Files.isDirectory(base)) {
      base = requireNonNullElse(base.getParent(), Path.of(""));
      depth++;
    }
    if (depth == 0) {
      throw new IOException(
          path
              + ": "
              + (Files.notExists(path) ? "no such file or directory" : "permission denied"));
    }
    String glob = path.subpath(path.getNameCount() - depth, path.getNameCount()).toString();
    PathMatcher matcher;
    try {
      matcher = path.getFileSystem().getPathMatcher("glob:" + glob.replace("**/", "{,**/}"));
    } catch (PatternSyntaxException invalid) {
      throw new IOException(
          path + ": no such file, and not a valid glob (" + invalid.getDescription() + ")",
          invalid);
    }
    List<Path> files =
        Files.isDirectory(base)
            ? walk(base, glob.contains("**") ? Integer.MAX_VALUE : depth, matcher)
            : List.of();
    return atLeastOne(files, path + ": no file matches");
  }

  private static List<Path> walk(Path base, int depth, PathMatcher matcher) throws IOException {
    try (Stream<Path> all = Files.walk(base, depth, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(Files::isRegularFile)
          .filter(
              file -> !isHidden(base.relativize(file)) && matcher.matches(base.relativize(file)))
          .sorted()
          .toList();
    } catch (UncheckedIOException unreadable) {
      IOException cause = requireNonNull(unreadable.getCause());
      throw new IOException(
          (cause instanceof FileSystemException onFile ? onFile.getFile() : base)
              + ": "
              + Text.cause(cause),
          unreadable);
    }
  }

  private static boolean isHidden(Path relative) {
    return StreamSupport.stream(relative.spliterator(), false)
        .anyMatch(name -> name.toString().startsWith("."));
  }

  private static List<Path> atLeastOne(List<Path> files, String complaint) throws IOException {
    if (files.isEmpty()) {
      throw new IOException(complaint);
    }
    return files;
  }
}
