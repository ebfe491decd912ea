package dev.hrrs.records;

import dev.hrrs.api.HttpRequestRecord;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How records are written. Immutable. */
public final class WriteOptions {
  /** The format that the file's name tells, no rotation, and a file that appears when closed. */
  public static final WriteOptions DEFAULTS =
      new WriteOptions(null, false, Rotation.NONE, Map.of(), null);

  private final @Nullable String format;
  private final boolean append;
  private final Rotation rotation;
  private final Map<String, String> settings;
  private final @Nullable Function<HttpRequestRecord, @Nullable String> split;

  private WriteOptions(
      @Nullable String format,
      boolean append,
      Rotation rotation,
      Map<String, String> settings,
      @Nullable Function<HttpRequestRecord, @Nullable String> split) {
    this.format = format;
    this.append = append;
    this.rotation = rotation;
    this.settings = settings;
    this.split = split;
  }

  public @Nullable String format() {
    return format;
  }

  public boolean append() {
    return append;
  }

  public Rotation rotation() {
    return rotation;
  }

  public Map<String, String> settings() {
    return settings;
  }

  public @Nullable Function<HttpRequestRecord, @Nullable String> split() {
    return split;
  }

  /** Names the format for outputs whose name tells none. */
  public WriteOptions withFormat(@Nullable String format) {
    return new WriteOptions(format, append, rotation, settings, split);
  }

  /**
   * Adds to the file in place, as to a log: it is readable after each flush, a tail torn by a crash
   * is mended first, and a file that was moved away is started anew.
   */
  public WriteOptions withAppend(boolean append) {
    return new WriteOptions(format, append, rotation, settings, split);
  }

  public WriteOptions withRotation(Rotation rotation) {
    return new WriteOptions(format, append, rotation, settings, split);
  }

  /**
   * What only some stores understand, under the names of the commands' flags, such as {@code
   * session-key}.
   */
  public WriteOptions withSettings(Map<String, String> settings) {
    return new WriteOptions(format, append, rotation, Map.copyOf(settings), split);
  }

  /**
   * Gives each of several outputs a share, and not everything. The function names a record's
   * session, if it has one.
   */
  public WriteOptions withSplit(Function<HttpRequestRecord, @Nullable String> sessions) {
    return new WriteOptions(format, append, rotation, settings, sessions);
  }
}
