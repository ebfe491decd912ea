package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.metrics.RequestMetrics;
import dev.hrrs.cli.internal.options.FleetOptions;
import dev.hrrs.cli.internal.options.LoadOptions;
import dev.hrrs.cli.internal.options.OriginalFlags;
import dev.hrrs.cli.internal.options.OutputOptions;
import dev.hrrs.cli.internal.options.ReportOptions;
import dev.hrrs.cli.internal.options.SessionOptions;
import dev.hrrs.cli.internal.options.TargetOptions;
import dev.hrrs.cli.internal.options.TlsOptions;
import dev.hrrs.cli.internal.options.ViaOption;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.ProgressLine;
import dev.hrrs.cli.internal.process.RouteStartingReader;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.process.UnsendableNotices;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.pipeline.spi.Middleware;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.pipeline.spi.StopControl;
import dev.hrrs.pipeline.spi.ToolRun;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.report.Results;
import dev.hrrs.replayer.report.TextReport;
import dev.hrrs.replayer.spi.OwnConnections;
import dev.hrrs.streams.spi.PeekingReader;
import dev.hrrs.streams.spi.TransformingReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code hrrs replay}, and the entry point of {@code hrrs-replayer.jar}. */
@CommonFlags(
    "-i --target --speed --rate --duration --loop --multiply --connections --timeout --accounts"
        + " --no-correlate --http-allow-url --http-set-header --fail-if --report --json --dry-run")
@Command(
    name = "replay",
    description = "Send recorded requests to a target, and measure the answers.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN --target URL [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --target http://localhost:8080 --speed 2",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --target https://staging --rate 500/s --loop \\",
      "      --duration 5m --fail-if 'p90>1s' --report run.html",
      "  ${COMMAND-FULL-NAME} -i traffic.csv -th localhost -tp 8080 -n 10 -r 1000 -oj run.jtl"
    })
public final class ReplayCommand extends ReadingCommand implements RoutableCommand {

  @ArgGroup(validate = false, heading = "%nTarget:%n")
  TargetOptions target = new TargetOptions();

  @ArgGroup(validate = false, heading = "%nLoad:%n")
  LoadOptions load = new LoadOptions();

  @ArgGroup(validate = false, heading = "%nSeveral replayers:%n")
  FleetOptions fleet = new FleetOptions();

  @Mixin ViaOption via = new ViaOption();

  @Mixin SessionOptions sessions = new SessionOptions();

  @ArgGroup(validate = false, heading = "%nHTTPS:%n")
  TlsOptions tls = new TlsOptions();

  @ArgGroup(validate = false, heading = "%nReports:%n")
  ReportOptions reports = new ReportOptions();

  @ArgGroup(validate = false, heading = "%nEach request with its live response:%n")
  OutputOptions output = new OutputOptions();

  @Option(
      names = "--results",
      paramLabel = "FILE",
      description = "Keep every sample, for 'hrrs report'.")
  @Nullable Path results;

  @Option(
      names = "--stubbed",
      description = "Tell the target's stubs which record each request is.")
  boolean stubbed;

  @Option(
      names = "--mark-replayed",
      description =
          "Mark the output's records, so that GoReplay's formats hold only the live responses.")
  boolean markReplayed;

  @Option(
      names = "--dry-run",
      description = "Count the requests and their duration, and send nothing.")
  boolean dryRun;

  @ArgGroup(
      validate = false,
      order = 4,
      heading = "%nThe original HRRS's flags, with their defaults under --targetHost:%n")
  OriginalFlags original = new OriginalFlags();

  private final OwnConnections own = new OwnConnections();

  ReplayCommand() {}

  public static void main(String[] arguments) {
    Launcher.launch(new ReplayCommand(), arguments);
  }

  @Override
  public void check() throws IOException {
    sessions.prepare(rules);
    ReplayerBuilder builder = target.start(original);
    load.apply(builder, original, checkPipeline().areRepeatable());
    sessions.apply(builder, stores);
    tls.context();
    builder.build();
  }

  @Override
  int run() throws IOException {
    sessions.prepare(rules);
    PipelineDescription description = describe();
    if (dryRun) {
      description.remove("consumer-group");
    }
    PipelineInputs inputs = inputsOf(description);
    ReplayerBuilder builder = target.start(original);
    load.apply(builder, original, inputs.areRepeatable());
    sessions.apply(builder, stores);
    fleet.apply(builder);
    if (stubbed) {
      builder.stubbed();
    }
    if (target.urls.size() > 1 || output.locations.size() < 2) {
      builder.split(output.split);
      description.remove("split");
    }
    Optional.ofNullable(tls.context()).ifPresent(builder::tls);
    via.url().ifPresent(builder::via);
    Optional.ofNullable(input.framing).ifPresent(builder::framing);
    RequestMetrics.watch(builder, metrics);
    Replayer checked =
        builder
            .maxGroups(reports.maxGroups)
            .maxPayloadSize(input.maxPayloadSize)
            .connectionListener(own)
            .listener(reports::accept)
            .skipHandler(metrics.counting(new UnsendableNotices()))
            .build();
    List<String> outputs =
        Stream.of(
                reports.paths(),
                output.locations,
                results == null ? List.<String>of() : List.of(results.toString()))
            .flatMap(List::stream)
            .toList();
    ToolRun run = new ToolRun(description, inputs, outputs, Console::warn);
    return dryRun
        ? run.run(() -> false, stages -> forecast(checked, inputs, stages))
        : run.send((stages, writer) -> replay(connected(builder, stages, writer), inputs, stages));
  }

  private int forecast(Replayer replayer, PipelineInputs inputs, PipelineStages stages)
      throws IOException {
    Console.print(
        TextReport.of(
            replayer.forecast(() -> stages.apply(new PeekingReader(load.inOrder(inputs.open()))))));
    return Launcher.DONE;
  }

  private static Replayer connected(
      ReplayerBuilder builder, PipelineStages stages, @Nullable HttpRequestRecordWriter writer) {
    Middleware middleware = stages.middleware();
    if (middleware != null) {
      builder.interceptor(
          request -> {
            Middleware.Passage passage = middleware.submit(request, false);
            return new Interceptor.Ticket(
                passage.result(),
                live ->
                    passage.replayed(
                        requireNonNull(
                            stages
                                .prettified(request.toBuilder().response(live).build())
                                .response())));
          });
    }
    return (writer == null ? builder : builder.output(writer)).build();
  }

  private int replay(Replayer replayer, PipelineInputs inputs, PipelineStages stages)
      throws IOException {
    boolean endless =
        load.isEndless(input, inputs)
            && original.totalDuration == null
            && !original.defaultsApply();
    StopControl stopper =
        Signals.stopping(input.exitAfter, endless ? replayer::end : replayer::stop);
    try (ReportOptions open = reports) {
      open.open(true);
      fleet.announce();
      Results kept = results == null ? null : open.add(Results.create(results));
      ReplaySummary summary;
      try (ProgressLine progress = Console.isTerminal() ? open.add(new ProgressLine()) : null) {
        summary =
            replayer.replay(
                () -> stages.applyBeforeSending(withoutOwn(inputs, load.inOrder(inputs.open()))));
      }
      metrics.account(summary.accounting());
      Middleware middleware = stages.middleware();
      if (middleware != null) {
        middleware.finish();
      }
      if (kept != null) {
        kept.finish(summary);
      }
      if (fleet.group != null && summary.accounting().read() == 0) {
        Console.warn(
            "the group "
                + Text.quote(fleet.group)
                + " had nothing left to send; a new run needs a new name");
      }
      if (fleet.leftNothingFor(summary) && reports.gates.isEmpty()) {
        reports.excuseIdleness();
      }
      if (stopper.wasCancelled() && !endless) {
        open.markStopped();
      }
      return open.finish(summary, output.locations.contains("-"));
    }
  }

  /** A live capture may see the replay's own requests, which would then go round for ever. */
  private HttpRequestRecordReader withoutOwn(PipelineInputs inputs, HttpRequestRecordReader records)
      throws IOException {
    inputs.announce();
    return RouteStartingReader.of(
        inputs.areRepeatable()
            ? records
            : new TransformingReader(
                records,
                record -> own.carried(record) ? List.of() : List.of(record),
                inputs.skipHandler()));
  }
}
