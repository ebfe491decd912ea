package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.TransformingReader;
import dev.hrrs.distiller.internal.Middleware;
import dev.hrrs.records.internal.Closer;
import dev.hrrs.replayer.Interceptor;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.report.Results;
import dev.hrrs.replayer.report.TextReport;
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
public final class ReplayCommand extends ReadingCommand {

  @ArgGroup(validate = false, heading = "%nTarget:%n")
  TargetOptions target = new TargetOptions();

  @ArgGroup(validate = false, heading = "%nLoad:%n")
  LoadOptions load = new LoadOptions();

  @ArgGroup(validate = false, heading = "%nSeveral replayers:%n")
  FleetOptions fleet = new FleetOptions();

  @Mixin SessionOptions sessions = new SessionOptions();

  @ArgGroup(validate = false, heading = "%nHTTPS:%n")
  TlsOptions tls = new TlsOptions();

  @ArgGroup(validate = false, heading = "%nReports:%n")
  Reports reports = new Reports();

  @ArgGroup(validate = false, heading = "%nEach request with its live response:%n")
  OutputOptions output = new OutputOptions();

  @Option(
      names = "--results",
      paramLabel = "FILE",
      description = "Keep every sample, for 'hrrs report'.")
  @Nullable Path results;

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
  public Integer call() throws IOException {
    prepare(dryRun ? null : fleet.group);
    ReplayerBuilder builder = target.start(original);
    load.apply(builder, original, input.areRepeatable());
    sessions.prepare(rules);
    sessions.apply(builder, stores);
    fleet.apply(builder);
    if (target.urls.size() > 1 || output.locations.size() < 2) {
      builder.split(output.split);
      output.split = false;
    }
    Optional.ofNullable(tls.context()).ifPresent(builder::tls);
    Replayer checked =
        builder
            .maxGroups(reports.maxGroups)
            .maxPayloadSize(input.maxPayloadSize)
            .connectionListener(own)
            .listener(reports::accept)
            .skipHandler(new UnsendableNotices())
            .build();
    List<String> outputs =
        Stream.of(
                reports.paths(),
                output.locations,
                results == null ? List.<String>of() : List.of(results.toString()))
            .flatMap(List::stream)
            .toList();
    input.refuseOverlap(outputs, output.maxTotalSize > 0);
    try (Pipeline pipeline = pipeline(outputs)) {
      pipeline.learnSecrets(input, () -> false);
      int code = dryRun ? forecast(checked, pipeline) : replay(builder, pipeline);
      input.report();
      pipeline.report();
      return code;
    }
  }

  private int forecast(Replayer replayer, Pipeline pipeline) throws IOException {
    Console.print(
        TextReport.of(replayer.forecast(() -> pipeline.apply(load.inOrder(input.open())))));
    return Launcher.DONE;
  }

  private int replay(ReplayerBuilder builder, Pipeline pipeline) throws IOException {
    input.probe();
    Middleware middleware = pipeline.middleware();
    if (middleware != null) {
      builder.interceptor(
          request -> {
            Middleware.Passage passage = middleware.submit(request, false);
            return new Interceptor.Ticket(passage.result(), passage::replayed);
          });
    }
    if (output.locations.isEmpty()) {
      return replay(builder.build(), pipeline);
    }
    try (HttpRequestRecordWriter writer = output.open(stores, false)) {
      try {
        return replay(builder.output(pipeline.redacting(writer)).build(), pipeline);
      } catch (IOException | RuntimeException failure) {
        Closer.after(failure, writer::abort);
        throw failure;
      }
    }
  }

  private int replay(Replayer replayer, Pipeline pipeline) throws IOException {
    Stopper stopper = new Stopper(input.exitAfter, replayer::stop);
    try (Reports open = reports) {
      open.open(true);
      fleet.announce();
      Results kept = results == null ? null : open.add(Results.create(results));
      ReplaySummary summary;
      try (Progress progress = Console.isTerminal() ? open.add(new Progress()) : null) {
        summary =
            replayer.replay(
                () -> pipeline.applyBeforeSending(withoutOwn(load.inOrder(input.open()))));
      }
      Middleware middleware = pipeline.middleware();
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
      if (stopper.wasSignalled()
          && (!load.isEndless(input)
              || original.totalDuration != null
              || original.defaultsApply())) {
        open.markStopped();
      }
      return open.finish(summary, output.locations.contains("-"));
    }
  }

  /** A live capture may see the replay's own requests, which would then go round for ever. */
  private HttpRequestRecordReader withoutOwn(HttpRequestRecordReader records) throws IOException {
    input.announce();
    return input.areRepeatable()
        ? records
        : new TransformingReader(
            records,
            record -> own.carried(record) ? List.of() : List.of(record),
            input.skipHandler());
  }
}
