package dev.hrrs.pipeline.spi;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.records.Rotation;
import dev.hrrs.records.WriteOptions;
import dev.hrrs.records.spi.OutputProbe;
import dev.hrrs.records.spi.RecordOutputs;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.streams.spi.CheckedStore;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Opens the outputs of a description as one writer. */
public final class PipelineOutputs {
  private PipelineOutputs() {}

  /** Refuses what a store would, as far as it can tell without contacting anything. */
  public static void check(PipelineDescription description) throws IOException {
    Map<String, String> settings = description.storeSettings();
    for (String location : description.all("output")) {
      if (Location.parse(location) instanceof Location.Store store
          && store.provider() instanceof CheckedStore checked) {
        checked.checkOutput(store.uri(), settings);
      }
    }
  }

  /**
   * Each output is wrapped by itself. A recorder that runs for long must {@code append}, so that
   * its file is there all along.
   */
  static HttpRequestRecordWriter open(
      PipelineDescription description,
      Consumer<String> notices,
      boolean append,
      UnaryOperator<HttpRequestRecordWriter> wrapper)
      throws IOException {
    List<String> locations = description.all("output");
    check(description);
    boolean split = description.isOn("split");
    if (split && locations.size() < 2) {
      throw new IllegalArgumentException(
          "--split shares the sessions between outputs, and there is only one");
    }
    Rotation rotation =
        Rotation.NONE
            .withSize(description.size("rotate-size", 0))
            .withCount(description.value("rotate-count", 0L, Units::count))
            .withInterval(description.value("rotate-interval", Duration.ZERO, Units::duration))
            .withMaxTotalSize(description.size("max-total-size", 0));
    for (String location : locations) {
      if (location.endsWith("/") && !location.contains("://")) {
        throw new IOException(location + ": is a directory; name a file in it");
      }
      int earlier = RecordOutputs.earlierFiles(location, rotation).size();
      if (earlier > 0) {
        notices.accept(
            location
                + ": "
                + earlier
                + " such files exist; their records stay, and this run's are added");
      }
    }
    WriteOptions options =
        WriteOptions.DEFAULTS
            .withAppend(append)
            .withFormat(description.text("format"))
            .withRotation(rotation)
            .withSettings(description.storeSettings());
    for (String location : locations) {
      OutputProbe.check(location, options);
    }
    String key = description.text("session-key");
    return RecordOutputs.open(
        locations.stream().map(Location::parse).toList(),
        split
            ? options.withSplit(
                key == null ? RecordValues::sessionToken : SessionKey.parse(key)::of)
            : options,
        wrapper);
  }
}
