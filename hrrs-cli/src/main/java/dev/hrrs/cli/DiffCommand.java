package dev.hrrs.cli;

import dev.hrrs.cli.internal.metrics.FindingMetrics;
import dev.hrrs.cli.internal.metrics.RequestMetrics;
import dev.hrrs.cli.internal.options.FindingOptions;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.cli.internal.options.LoadOptions;
import dev.hrrs.cli.internal.options.OriginalFlags;
import dev.hrrs.cli.internal.options.SessionOptions;
import dev.hrrs.cli.internal.options.TlsOptions;
import dev.hrrs.cli.internal.options.ViaOption;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.process.UnsendableNotices;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.pipeline.spi.ToolRun;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code hrrs diff}. */
@CommonFlags(
    "-i --baseline --candidate --ignore --same --tolerance --accounts --stubbed --http-allow-url"
        + " --timeout --fail-if --report --junit --json")
@Command(
    name = "diff",
    description = "Find where a candidate answers differently from its baselines.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN --baseline A --baseline B --candidate C [OPTIONS]",
    footer = {
      "%nExamples:", "  ${COMMAND-FULL-NAME} -i traffic.csv --candidate localhost:8083",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --candidate localhost:8083 \\",
          "      --baseline localhost:8081 --baseline localhost:8082 --report diff.html"
    })
final class DiffCommand extends ReadingCommand implements RoutableCommand {

  @Option(
      names = "--baseline",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      description =
          "An instance of the old build; two tell noise from findings. Recorded responses stand in"
              + " for one.")
  List<String> baselines = new ArrayList<>();

  @Option(
      names = "--candidate",
      converter = FlagValues.Url.class,
      paramLabel = "URL",
      required = true,
      description = "The new build.")
  String candidate = "";

  @ArgGroup(validate = false, heading = "%nFindings:%n")
  FindingOptions findings = new FindingOptions();

  @Option(
      names = "--connections",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description =
          "Requests in flight to each instance. With more than 1, their order may differ (1).")
  int connections = 1;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for a target, from connecting to its last byte (10s).")
  Duration timeout = Duration.ofSeconds(10);

  @Option(
      names = "--stubbed",
      description = "The instances answer their calls from the recording; compare those calls too.")
  boolean stubbed;

  @Option(
      names = "--stub",
      paramLabel = "URL",
      converter = FlagValues.Url.class,
      description = "The same, where 'hrrs stub' at this URL answers them.")
  @Nullable String stub;

  @Option(names = "--http-original-host", description = "Keep the recorded Host header.")
  boolean originalHost;

  @ArgGroup(validate = false, heading = "%nLoad, which is --speed max unless a pace is given:%n")
  LoadOptions load = new LoadOptions();

  @Mixin ViaOption via = new ViaOption();

  @Mixin SessionOptions sessions = new SessionOptions();

  @ArgGroup(validate = false, heading = "%nHTTPS:%n")
  TlsOptions tls = new TlsOptions();

  @Override
  public void check() throws IOException {
    sessions.prepare(rules);
    findings.paths();
    configure(checkPipeline().areRepeatable());
  }

  @Override
  int run() throws IOException {
    sessions.prepare(rules);
    PipelineDescription description = describe();
    PipelineInputs inputs = inputsOf(description);
    List<String> outputs = findings.paths();

    if (load.loop && rules.middleware != null) {
      throw new IllegalArgumentException(
          "diff cannot both --loop and run a --middleware; distill the records through it first");
    }
    if (!findings.gates.isEmpty() && baselines.isEmpty()) {
      throw new IllegalArgumentException(
          "--fail-if needs a --baseline to measure the slowdown against");
    }
    Diff diff = configure(inputs.areRepeatable());
    DiffSummary summary =
        new ToolRun(description, inputs, outputs, Console::warn)
            .send((stages, noOutput) -> compare(diff, inputs, stages));
    metrics.account(summary.accounting());
    return findings.report(summary, false);
  }

  private DiffSummary compare(Diff diff, PipelineInputs inputs, PipelineStages stages)
      throws IOException {
    StopControl stopper = Signals.stopping(input.exitAfter, diff::stop);
    findings.reportStart();
    RouteScope.markStarted();
    DiffSummary summary = diff.run(() -> stages.apply(load.inOrder(inputs.open())));
    return stopper.wasCancelled() && !load.isEndless(input, inputs)
        ? summary.withError("a signal stopped the run before its end")
        : summary;
  }

  private Diff configure(boolean repeatable) throws IOException {
    if (load.speed == null && load.rate == null && load.maxWait == null && load.ramp == null) {
      load.speed = Double.POSITIVE_INFINITY;
    }

    Optional<SSLContext> context = Optional.ofNullable(tls.context());
    Optional<String> proxy = via.url();
    Diff diff =
        Diff.of(candidate)
            .limits(rules.limits())
            .replaying(
                replayer -> {
                  load.apply(replayer.speed(1), new OriginalFlags(), repeatable);
                  sessions.apply(replayer, stores);
                  context.ifPresent(replayer::tls);
                  proxy.ifPresent(replayer::via);
                  Optional.ofNullable(input.framing).ifPresent(replayer::framing);
                  RequestMetrics.watch(replayer, metrics);
                  replayer
                      .connections(connections)
                      .timeout(timeout)
                      .originalHost(originalHost)
                      .maxPayloadSize(input.maxPayloadSize)
                      .skipHandler(metrics.counting(new UnsendableNotices()));
                });
    baselines.forEach(diff::baseline);
    if (stub != null) {
      diff.stubbed(stub);
    } else if (stubbed) {
      diff.stubbed();
    }
    metrics.add(text -> FindingMetrics.write(diff.soFar(), text));
    return findings.applyTo(diff, rules.descriptors);
  }
}
