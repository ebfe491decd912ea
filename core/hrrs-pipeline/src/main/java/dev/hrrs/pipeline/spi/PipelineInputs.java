package dev.hrrs.pipeline.spi;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.pipeline.internal.OverlapCheck;
import dev.hrrs.pipeline.internal.PacedReader;
import dev.hrrs.records.Records;
import dev.hrrs.records.spi.RecordInputs;
import dev.hrrs.streams.spi.CheckedStore;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens the inputs of a description, and tells what kind they are. */
public final class PipelineInputs {
  private final PipelineDescription description;
  private final Consumer<String> notices;
  private final List<String> locations;
  private final List<Location.Store> stores = new ArrayList<>();
  private final Map<String, String> settings;
  private final SkipHandler skipHandler;
  private final ReasonCounts notes = new ReasonCounts();
  private volatile boolean stopping;
  private boolean openedBefore;

  /** {@code notices} takes what a user should be told, a line at a time. Nothing is opened yet. */
  public PipelineInputs(
      PipelineDescription description, Consumer<String> notices, SkipHandler unlessStrict) {
    this.description = description;
    this.notices = notices;
    locations = description.all("input");
    if (locations.isEmpty()) {
      throw new IllegalArgumentException("give the records to read with -i FILE");
    }
    if (Collections.frequency(locations, "-") > 1) {
      throw new IllegalArgumentException(
          "-i - is given twice, and standard input can be read only once");
    }
    for (String location : locations) {
      if (Location.parse(location) instanceof Location.Store store) {
        stores.add(store);
      }
    }
    settings = settingsOf(description);
    PipelineDescription.STORE_SELECTION_KEYS.stream()
        .filter(settings::containsKey)
        .forEach(this::requireStoreFor);
    skipHandler =
        description.isOn("strict")
            ? skip -> {
              throw new IOException(skip + "; stopped. Without --strict it is skipped.");
            }
            : unlessStrict;
  }

  private void requireStoreFor(String key) {
    String needed = "an input from a store that has this setting";
    for (RecordStore store : ServiceLoader.load(RecordStore.class)) {
      String input = store.inputNeededBy(key);
      if (input != null
          && stores.stream()
              .anyMatch(given -> given.uri().getScheme().equalsIgnoreCase(store.scheme()))) {
        return;
      }
      needed = input == null ? needed : input;
    }
    throw new IllegalArgumentException("--" + key + " needs " + needed);
  }

  private static Map<String, String> settingsOf(PipelineDescription description) {
    Map<String, String> settings = description.storeSettings();
    description.copyTo(settings, PipelineDescription.STORE_SELECTION_KEYS);
    description.copyTo(settings, PipelineDescription.INPUT_KEYS);
    for (String key : List.of("port", "raw-port")) {
      if (!description.all(key).isEmpty()) {
        settings.put(key, String.join(",", description.all(key)));
      }
    }
    // These are rules, and also spare a store the reading of the rest.
    for (String key : List.of("from", "to")) {
      description.all(key).stream().findFirst().ifPresent(time -> settings.put(key, time));
    }
    return settings;
  }

  /** A loop opens its input again and again, and only the first pass names the damage. */
  public HttpRequestRecordReader open() throws IOException {
    ReadOptions options =
        !openedBefore
            ? options()
            : description.isOn("strict")
                ? options().silenced().withSkipHandler(skipHandler)
                : options().silenced();
    openedBefore = true;
    return Records.read(locations, options);
  }

  /** Null unless a copy is to take its time. */
  PacedReader.@Nullable Pace pace() throws IOException {
    boolean loop = description.isOn("loop");
    if (loop && !areRepeatable()) {
      throw new IllegalArgumentException(
          "--loop needs files or a range of a topic, since this input cannot be read again");
    }
    Duration maxWait =
        description.text("max-wait") == null
            ? null
            : description.value("max-wait", Duration.ZERO, Units::duration);
    return !loop && maxWait == null && description.text("speed") == null
        ? null
        : new PacedReader.Pace(description.value("speed", 1.0, Units::speed), loop, maxWait);
  }

  HttpRequestRecordReader openPaced(PacedReader.Pace pace) throws IOException {
    return new PacedReader(this::open, pace, areRepeatable(), () -> stopping);
  }

  /** For a pass that comes before the one that counts. */
  HttpRequestRecordReader openQuietly() throws IOException {
    return Records.read(locations, options().silenced());
  }

  /** Refuses what a store would, as far as it can tell without contacting anything. */
  public void check() throws IOException {
    for (Location.Store store : stores) {
      if (store.provider() instanceof CheckedStore checked) {
        checked.checkInput(store.uri(), settings);
      }
    }
  }

  /** Finds an unreadable file before any older result is overwritten. */
  public void probe() throws IOException {
    if (areFiles()) {
      try (HttpRequestRecordReader reader = openQuietly()) {
        reader.read();
      }
    }
  }

  private ReadOptions options() {
    ReadOptions defaults = ReadOptions.DEFAULTS;
    return defaults
        .withSkipHandler(skipHandler)
        .withMaxLineBytes(description.size("max-line-size", defaults.maxLineBytes()))
        .withMaxHeadBytes(description.size("max-head-size", defaults.maxHeadBytes()))
        .withMaxPayloadBytes(description.size("max-payload-size", defaults.maxPayloadBytes()))
        .withSettings(settings)
        .withNotes(notes::add)
        .withStopSignal(() -> stopping);
  }

  public SkipHandler skipHandler() {
    return skipHandler;
  }

  /** Has the inputs that are not files give what they hold, and end. */
  public void stop() {
    stopping = true;
  }

  /**
   * Says that the inputs from the network are open, so that whoever waits can start the traffic.
   */
  public void announce() throws IOException {
    if (!areRepeatable()) {
      for (Location.Store store : stores) {
        if (!store.uri().getScheme().equals("route")
            && !store.provider().isRepeatable(store.uri(), settings)) {
          notices.accept(
              (ListenAddress.ofInput(store) != null
                          || (store.uri().getScheme().equals("pcap")
                              && store.uri().getPath().length() <= 1)
                      ? "listening on "
                      : "reading ")
                  + store.name());
        }
      }
    }
  }

  /** Says what the inputs counted besides their records. */
  public void report() {
    notes.snapshot().forEach((what, count) -> notices.accept(what + ": " + count));
  }

  /** Whether the inputs end by themselves, and can be read again. */
  public boolean areRepeatable() throws IOException {
    return RecordInputs.areRepeatable(locations, settings);
  }

  /** Whether a store, a listener or a capture goes on until it is stopped. A pipe may well end. */
  public boolean areEndless() throws IOException {
    for (Location.Store store : stores) {
      if (!store.provider().isRepeatable(store.uri(), settings)) {
        return true;
      }
    }
    return false;
  }

  /** Whether an output must keep each record as it goes. */
  boolean needAppending() throws IOException {
    for (Location.Store store : stores) {
      if (store.provider().needsAppending(store.uri(), settings)) {
        return true;
      }
    }
    return false;
  }

  boolean areFiles() {
    return RecordInputs.areFiles(locations);
  }

  /** Refuses outputs, the description's and others, that would overwrite or feed an input. */
  public void refuseOverlap(List<String> outputs) throws IOException {
    List<URI> endless =
        needAppending() ? stores.stream().map(Location.Store::uri).toList() : List.of();
    OverlapCheck.refuse(
        outputs, description.size("max-total-size", 0) > 0, RecordInputs.files(locations), endless);
  }
}
