package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.records.Records;
import dev.hrrs.records.internal.Location;
import dev.hrrs.records.internal.read.Inputs;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that reads records. */
final class InputOptions extends TrafficOptions {
  @Option(
      names = {"-i", "--inputUri"},
      paramLabel = "IN",
      description =
          "A file, glob or directory; - for standard input; or a kafka://, tcp://, mirror:// or"
              + " pcap:// location. Several are merged by time.")
  List<String> locations = new ArrayList<>();

  @Option(names = "--strict", description = "Stop at the first damaged line.")
  boolean strict;

  @Option(
      names = "--max-line-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Skip longer lines (64m).")
  long maxLineSize = ReadOptions.DEFAULTS.maxLineBytes();

  @Option(
      names = "--max-head-size",
      paramLabel = "SIZE",
      converter = Flags.Size.class,
      description = "Skip records with a larger URI and headers (256k).")
  long maxHeadSize = ReadOptions.DEFAULTS.maxHeadBytes();

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "In a capture, only these TCP ports, such as 80,8000-8099.")
  List<String> ports = new ArrayList<>();

  @Option(
      names = "--real-ip-header",
      paramLabel = "NAME",
      description = "In a capture, add the client's address as this header.")
  @Nullable String realIpHeader;

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "The nginx log_format of an access log that is not known by its content.")
  @Nullable String logFormat;

  @Option(
      names = "--insecure-listen",
      description = "Let tcp:// listen beyond loopback without TLS and a token.")
  boolean insecureListen;

  private final Map<String, String> settings = new HashMap<>();
  private final Tally notes = new Tally();
  private volatile boolean stopping;

  private boolean openedBefore;

  /**
   * For a command that reads records. The rules' times also spare a store the reading of the rest.
   */
  void prepare(StoreOptions stores, KafkaOptions kafka, RuleOptions rules, @Nullable String group) {
    prepare();
    settings.putAll(kafka.settings());
    settings.putAll(Flags.given("consumer-group", group));
    if (!settings.isEmpty()
        && stores().noneMatch(store -> store.getScheme().equalsIgnoreCase("kafka"))) {
      throw new IllegalArgumentException(
          "--"
              + settings.keySet().iterator().next()
              + " needs a topic to read, as in -i kafka://broker:9092/traffic");
    }
    settings.putAll(stores.settings());
    settings.putAll(
        Flags.given(
            "port",
            ports.isEmpty() ? null : String.join(",", ports),
            "real-ip-header",
            realIpHeader,
            "log-format",
            logFormat,
            "insecure-listen",
            insecureListen,
            "from",
            rules.from.isEmpty() ? null : rules.from.get(0),
            "to",
            rules.to.isEmpty() ? null : rules.to.get(0)));
  }

  private Stream<URI> stores() {
    return locations.stream()
        .map(Location::parse)
        .flatMap(
            location ->
                location instanceof Location.Store store ? Stream.of(store.uri()) : Stream.empty());
  }

  /** The first thing that a command does. */
  void prepare() {

    if (locations.isEmpty()) {
      throw new IllegalArgumentException("give the records to read with -i FILE");
    }
    if (Collections.frequency(locations, "-") > 1) {
      throw new IllegalArgumentException(
          "-i - is given twice, and standard input can be read only once");
    }
  }

  /** A loop opens its input again and again, and only the first pass names the damage. */
  HttpRequestRecordReader open() throws IOException {
    ReadOptions options =
        !openedBefore
            ? options()
            : strict ? options().silenced().withSkipHandler(skipHandler()) : options().silenced();
    openedBefore = true;
    return Records.read(locations, options);
  }

  /** For a pass that comes before the one that counts. */
  HttpRequestRecordReader openQuietly() throws IOException {
    return Records.read(locations, options().silenced());
  }

  /** Has the inputs that are not files give what they hold, and end. */
  void stop() {
    stopping = true;
  }

  /**
   * Says that the inputs from the network are open, so that whoever waits can start the traffic.
   */
  void announce() throws IOException {
    if (!areRepeatable()) {
      stores()
          .forEach(
              store ->
                  Console.warn(
                      (store.getPath().length() > 1 ? "reading " : "listening on ")
                          + Overlaps.place(store)));
    }
  }

  void report() {
    notes.snapshot().forEach((what, count) -> Console.warn(what + ": " + count));
  }

  /** Finds an unreadable file before any older result is overwritten. */
  void probe() throws IOException {
    if (areFiles()) {
      try (HttpRequestRecordReader reader = Records.read(locations, options().silenced())) {
        reader.read();
      }
    }
  }

  private ReadOptions options() {

    return ReadOptions.DEFAULTS
        .withSkipHandler(skipHandler())
        .withMaxLineBytes(maxLineSize)
        .withMaxHeadBytes(maxHeadSize)
        .withMaxPayloadBytes(maxPayloadSize)
        .withSettings(settings)
        .withNotes(notes::add)
        .withStopSignal(() -> stopping);
  }

  SkipHandler skipHandler() {
    return strict
        ? skip -> {
          throw new IOException(skip + "; stopped. Without --strict it is skipped.");
        }
        : skip -> Console.warn(skip + "; skipped. Use --strict to stop instead.");
  }

  /** Whether the inputs end by themselves, and can be read again. */
  boolean areRepeatable() throws IOException {
    return Inputs.areRepeatable(locations, settings);
  }

  /**
   * Whether records come that cannot be had again, so that an output must keep each as it goes. A
   * capture is a take of its own.
   */
  boolean isCollecting() throws IOException {
    return !Inputs.areRepeatable(
        stores()
            .filter(store -> !store.getScheme().equalsIgnoreCase("pcap"))
            .map(URI::toString)
            .toList(),
        settings);
  }

  /** Whether a store, a listener or a capture goes on until it is stopped. A pipe may well end. */
  boolean areEndless() throws IOException {
    return !Inputs.areRepeatable(stores().map(URI::toString).toList(), settings);
  }

  boolean areFiles() {
    return Inputs.areFiles(locations);
  }

  void refuseOverlap(List<String> outputs, boolean capped) throws IOException {
    Overlaps.refuse(
        outputs, capped, Inputs.files(locations), isCollecting() ? stores().toList() : List.of());
  }
}
