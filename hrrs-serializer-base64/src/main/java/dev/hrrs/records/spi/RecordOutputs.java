package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.Rotation;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.internal.write.AppendSink;
import dev.hrrs.records.internal.write.BatchingWriter;
import dev.hrrs.records.internal.write.RotatingWriter;
import dev.hrrs.records.internal.write.StagedSink;
import dev.hrrs.records.internal.write.StreamSink;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.SplitWriter;
import dev.hrrs.streams.spi.TeeWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Opens the outputs of a run as one writer. */
public final class RecordOutputs {
  private RecordOutputs() {}

  public static HttpRequestRecordWriter open(
      List<Location> locations,
      WriteOptions options,
      UnaryOperator<HttpRequestRecordWriter> wrapper)
      throws IOException {
    List<HttpRequestRecordWriter> writers = new ArrayList<>();
    try {
      for (Location location : locations) {
        writers.add(wrapper.apply(open(location, options)));
      }
    } catch (IOException | RuntimeException failure) {
      Closer.after(failure, new TeeWriter(writers)::abort);
      throw failure;
    }
    Function<HttpRequestRecord, @Nullable String> sessions = options.split();
    return writers.size() == 1
        ? writers.get(0)
        : sessions == null
            ? new TeeWriter(writers)
            : new SplitWriter(new TeeWriter(writers), sessions);
  }

  /**
   * Whether writing to {@code output} could change one of these files, or, if it is {@code capped}
   * in size, delete one.
   */
  public static boolean touchesAny(String output, boolean capped, List<Path> files)
      throws IOException {
    if (!(Location.parse(output) instanceof Location.Local local)) {
      return false;
    }
    NamePattern names = new NamePattern(local.path(), false);
    NamePattern rotated = new NamePattern(local.path(), true);
    for (Path file : files) {
      if (names.matches(file)
          || (capped && rotated.matches(file))
          || (Files.exists(local.path()) && Files.isSameFile(local.path(), file))) {
        return true;
      }
    }
    return false;
  }

  /** The files that a rotating output would find from earlier runs. */
  public static List<Path> earlierFiles(String output, Rotation rotation) throws IOException {
    NamePattern names =
        Location.parse(output) instanceof Location.Local local
            ? new NamePattern(local.path(), rotation.hasTrigger())
            : null;
    return names != null && names.varies() ? names.existing() : List.of();
  }

  private static HttpRequestRecordWriter open(Location location, WriteOptions options)
      throws IOException {
    if (location instanceof Location.Store store) {
      return store.provider().openWriter(store.uri(), storeSettings(options));
    }
    Rotation rotation = options.rotation();
    if (!(location instanceof Location.Local local)) {
      refuseRotation("standard output", rotation);
      return new BatchingWriter(
          StreamSink.standardOutput(),
          Formats.forOutput("", options.format()),
          Compression.NONE,
          false);
    }
    requireUsable(local, options);
    Path path = local.path();
    String name = path.getFileName().toString();
    RecordFormat format = Formats.forOutput(name, options.format());
    if (options.format() == null) {
      Formats.warnOfMisleadingName(name, format);
    }
    Compression compression = Compression.ofName(name);
    if (local.isStream()) {
      return new BatchingWriter(
          StreamSink.pipe(path, !options.append()), format, compression, options.append());
    }
    NamePattern names = NamePattern.of(path, rotation.hasTrigger(), options.settings());
    if (names.varies()) {
      return new RotatingWriter(
          names,
          rotation,
          file ->
              new BatchingWriter(
                  new AppendSink(file, format), format, compression, options.append()));
    }
    Path file = names.nameFor(Instant.EPOCH, 0);
    return new BatchingWriter(
        options.append() ? new AppendSink(file, format) : new StagedSink(file),
        format,
        compression,
        options.append());
  }

  /** A store that keeps files needs what a file's writer does. */
  private static Map<String, String> storeSettings(WriteOptions options) {
    Map<String, String> settings = new HashMap<>(options.settings());
    Rotation rotation = options.rotation();
    Map.of(
            "rotate-size",
            rotation.size(),
            "rotate-count",
            rotation.count(),
            "max-total-size",
            rotation.maxTotalSize())
        .forEach(
            (key, limit) -> {
              if (limit > 0) {
                settings.put(key, limit.toString());
              }
            });
    if (!rotation.interval().isZero()) {
      settings.put("rotate-interval", Math.max(1, rotation.interval().toMillis()) + "ms");
    }
    if (options.format() != null) {
      settings.put("format", options.format());
    }
    if (options.append()) {
      settings.put("append", "true");
    }
    return settings;
  }

  /** Throws if opening this output would be refused, and opens nothing. */
  public static void requireUsable(Location.Local local, WriteOptions options) throws IOException {
    Path path = local.path();
    if (Files.isDirectory(path)) {
      throw new IOException(path + ": is a directory; name a file in it");
    }
    local.refuseAddress();
    NamePattern names = NamePattern.of(path, options.rotation().hasTrigger(), options.settings());
    if (names.varies() && !local.isStream()) {
      requireWritable(names.directory(), path);
      return;
    }
    refuseRotation(path.toString(), options.rotation());
    if (options.append() && !local.isStream()) {
      requireWritable(names.nameFor(Instant.EPOCH, 0), path);
    }
  }

  private static void refuseRotation(String output, Rotation rotation) throws IOException {
    if (rotation.hasTrigger()) {
      throw new IOException(output + ": only regular files can rotate");
    }
    if (rotation.maxTotalSize() > 0) {
      throw new IOException(
          output
              + ": max-total-size needs rotation, by rotate-size, rotate-count, rotate-interval or"
              + " a time in the name");
    }
  }

  /** These files are made with their first record, too late to tell anyone of a mistyped path. */
  private static void requireWritable(Path path, Path output) throws IOException {
    Path absolute = path.toAbsolutePath();
    Path existing = absolute;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) && !existing.equals(output.toAbsolutePath())) {
      throw new IOException(output + ": " + existing + " is not a directory");
    }
    if (!Files.isWritable(existing)) {
      throw new IOException(output + ": no permission to write to " + existing);
    }
  }
}
