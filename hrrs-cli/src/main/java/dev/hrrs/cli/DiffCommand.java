package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code hrrs diff}. */
@Command(
    name = "diff",
    description = "Find where a candidate answers differently from its baselines.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN --baseline A --baseline B --candidate C [OPTIONS]",
    footer = {
      "%nExample:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --baseline localhost:8081 --baseline localhost:8082"
          + " \\",
      "      --candidate localhost:8083 --report diff.html"
    })
final class DiffCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  @Mixin HelpOptions help = new HelpOptions();

  @Option(
      names = "--baseline",
      paramLabel = "URL",
      description =
          "An instance of the old build; two tell noise from findings. Recorded responses stand in"
              + " for one.")
  List<String> baselines = new ArrayList<>();

  @Option(
      names = "--candidate",
      paramLabel = "URL",
      required = true,
      description = "The new build.")
  String candidate = "";

  @Mixin FindingOptions findings = new FindingOptions();

  @Option(
      names = "--connections",
      paramLabel = "N",
      converter = Flags.Count.class,
      description =
          "Requests in flight to each instance. With more than 1, their order may differ (1).")
  int connections = 1;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "The most that a request may take (10s).")
  Duration timeout = Duration.ofSeconds(10);

  @Option(names = "--http-original-host", description = "Keep the recorded Host header.")
  boolean originalHost;

  @ArgGroup(validate = false, heading = "%nInput:%n")
  InputOptions input = new InputOptions();

  @ArgGroup(validate = false, heading = "%nReading Kafka, also by --from and --to:%n")
  KafkaOptions kafka = new KafkaOptions();

  @ArgGroup(validate = false, heading = "%nSessions and stores:%n")
  StoreOptions stores = new StoreOptions();

  @ArgGroup(validate = false, heading = "%nLoad, which is --speed max unless a pace is given:%n")
  LoadOptions load = new LoadOptions();

  @Mixin SessionOptions sessions = new SessionOptions();

  @ArgGroup(validate = false, heading = "%nHTTPS:%n")
  TlsOptions tls = new TlsOptions();

  @ArgGroup(validate = false, heading = "%nRules:%n")
  RuleOptions rules = new RuleOptions();

  @Override
  public Integer call() throws IOException {
    input.prepare(stores, kafka, rules, null);
    List<String> outputs = findings.paths();
    input.refuseOverlap(outputs, false);
    if (load.loop && rules.middleware != null) {
      throw new IllegalArgumentException(
          "diff cannot both --loop and run a --middleware; distill the records through it first");
    }
    Diff diff = configure();
    input.probe();
    DiffSummary summary;
    try (Pipeline pipeline =
        new Pipeline(requireNonNull(spec), rules, input.skipHandler(), outputs)) {
      new Stopper(input.exitAfter, diff::stop);
      summary = diff.run(() -> pipeline.apply(load.inOrder(input.open())));
      input.report();
      pipeline.report();
    }
    return findings.report(summary, false);
  }

  private Diff configure() throws IOException {
    if (load.speed == null && load.rate == null && load.maxWait == null && load.ramp == null) {
      load.speed = Double.POSITIVE_INFINITY;
    }
    boolean repeatable = input.areRepeatable();
    Optional<SSLContext> context = Optional.ofNullable(tls.context());
    Diff diff =
        Diff.of(candidate)
            .limits(rules.limits())
            .replaying(
                replayer -> {
                  load.apply(replayer.speed(1), new OriginalFlags(), repeatable);
                  sessions.apply(replayer, stores);
                  context.ifPresent(replayer::tls);
                  replayer
                      .connections(connections)
                      .timeout(timeout)
                      .originalHost(originalHost)
                      .maxPayloadSize(input.maxPayloadSize)
                      .skipHandler(new UnsendableNotices());
                });
    baselines.forEach(diff::baseline);
    return findings.allow(diff);
  }
}
